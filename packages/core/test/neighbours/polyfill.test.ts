// Each test starts as a process does. test/neighbours.test.ts has more orders, with the built package.
const NAMES = Object.keys(require('reflect-metadata/no-conflict'));
beforeEach(() => {
  jest.resetModules();
  for (const name of NAMES) delete Reflect[name];
});

test('a polyfill that is there stays as it is', () => {
  const getOwnMetadata = (Reflect.getOwnMetadata = () => undefined);
  require('tenon-di');
  expect([Reflect.getOwnMetadata, Reflect.defineMetadata]).toEqual([getOwnMetadata, undefined]);
});

test('with none there, Tenon brings one, and reads it after another has taken its place', () => {
  const { ContainerBuilder, Injectable } = require('tenon-di');
  expect(NAMES.filter((name) => typeof Reflect[name] !== 'function')).toEqual([]);
  @Injectable()
  class Db {}
  @Injectable()
  class Early {
    constructor(readonly db: Db) {}
  }
  Reflect.getOwnMetadata = () => undefined;
  expect(new ContainerBuilder().build().get(Early).db).toBeInstanceOf(Db);
});
