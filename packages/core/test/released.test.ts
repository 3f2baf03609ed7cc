// Stored code and older copies of Tenon write these shapes, as release 0.1.0 did. Never change them.
import { ContainerBuilder, Injectable, optional, token } from 'tenon-di';

const KIND = Symbol.for('tenon.kind');
const annotations = globalThis[Symbol.for('tenon.annotations.v1')];
const OPTIONS = { lifetime: undefined, deps: undefined, dispose: undefined, eager: undefined };

test('a class that the first plugin compiled works as it did', () => {
  @Injectable()
  class Db {}
  class S {
    constructor(db, n = 3, log, ...rest) {
      this.got = [db.value, n, log, rest];
    }
    static [Symbol.for('tenon.compiled.v1')]() {
      return {
        name: 'S',
        file: 's.ts',
        parameters: [
          { name: 'db', line: 1, type: 'Lazy<Db>', key: () => Db, forms: ['lazy'] },
          { name: 'n', line: 1, hasDefault: true },
          { name: 'log', line: 1, type: 'Log' },
          { name: 'rest', line: 1, type: 'unknown[]', hasDefault: true },
        ],
      };
    }
  }
  const { got } = new ContainerBuilder().add(S).build({ strict: true }).get(S);
  expect(got).toEqual([expect.any(Db), 3, undefined, []]);
});

test('a class and keys from the first release resolve', async () => {
  const Url = Object.freeze({ [KIND]: 'token', name: 'Url' });
  class S {
    retries = 5;
    constructor(readonly url) {}
  }
  annotations.set(S, {
    injectable: OPTIONS,
    parameters: new Map([[0, Url]]),
    properties: [
      {
        name: 'retries',
        isPrivate: false,
        dependency: Object.freeze({ [KIND]: 'optional', inner: 'absent' }),
        set: (instance, value) => (instance.retries = value),
      },
    ],
    inits: [{ name: 'init', isPrivate: false, run: (instance) => (instance.ready = true) }],
  });
  const container = new ContainerBuilder().add(Url, { useValue: 'u' }).build({ strict: true });
  expect(await container.getAsync(S)).toEqual({ url: 'u', retries: 5, ready: true });
});

test('the first release finds what it reads in classes and keys of this one', () => {
  const Url = token('Url');
  @Injectable({ deps: [Url] })
  class S {}
  expect(annotations.get(S).injectable).toEqual({ ...OPTIONS, deps: [Url] });
  expect([Url[KIND], Url.name]).toEqual(['token', 'Url']);
  expect([optional(Url)[KIND], optional(Url).inner]).toEqual(['optional', Url]);
});

test('start takes no callback, as Fastify and Mocha tell by its length', () => {
  expect(new ContainerBuilder().build().start).toHaveLength(0);
});
