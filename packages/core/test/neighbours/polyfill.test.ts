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

test.each(['before', 'after'])(
  "another container's decorator is seen with a small polyfill %s Tenon",
  (order) => {
    if (order === 'after') require('tenon-di');
    class Db {}
    class Reports {
      constructor(_db) {}
    }
    const stored = { 'design:paramtypes': [Db], injectionTokens: { 0: 'replica' } };
    Reflect.getOwnMetadata = (key, target) => (target === Reports ? stored[key] : undefined);
    const builder = new (require('tenon-di').ContainerBuilder)().add(Db).add(Reports);
    expect(() => builder.build({ strict: true })).toThrow('FOREIGN_DECORATOR');
  },
);
