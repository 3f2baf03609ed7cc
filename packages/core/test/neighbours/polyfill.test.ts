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

describe('Reflect.decorate', () => {
  const descriptor = () => Object.getOwnPropertyDescriptor(Reflect, 'decorate');

  test('is as it was once a class is decorated, in any way, and while other decorators run', () => {
    const { Injectable } = require('tenon-di');
    const before = descriptor();
    const seen = [];
    const look = () => void seen.push(descriptor());
    @look
    @Injectable()
    @look
    class Db {}
    Injectable()(Db);
    look();
    expect(() => Reflect.decorate([Injectable({ lifetime: 'never' })], Db)).toThrow('never');
    look();
    expect(seen).toEqual([before, before, before, before]);
  });

  test('works, and is put back, after an @Injectable that is never applied', () => {
    const { Injectable } = require('tenon-di');
    const before = descriptor();
    Injectable();
    Injectable();
    expect(Reflect.decorate([() => ({ value: 2 })], {}, 'a', { value: 1 })).toEqual({ value: 2 });
    expect(descriptor()).toEqual(before);
  });

  test('stays that of a polyfill which came in between, even if it calls the one that it found', () => {
    const { Injectable } = require('tenon-di');
    Injectable();
    const found = Reflect.decorate;
    const later = (Reflect.decorate = (...args) => found(...args));
    @Injectable()
    class Db {}
    expect([Db.name, Reflect.decorate]).toEqual(['Db', later]);
  });

  test.each([
    ['absent', undefined],
    ['read-only', () => undefined],
  ])('is left alone if it is %s', (_, value) => {
    const { Injectable } = require('tenon-di');
    Object.defineProperty(Reflect, 'decorate', { value, writable: value === undefined });
    Injectable();
    expect(Reflect.decorate).toBe(value);
  });
});
