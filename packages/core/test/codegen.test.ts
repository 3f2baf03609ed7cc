import { ContainerBuilder } from 'tenon-di';
import { thrownBy } from '../../../test/support/helpers';

const NAME = '`${globalThis.injected = 1}`\'"*/\n';

function run(options) {
  const RealFunction = Function;
  const sources = [];
  const spy = jest.spyOn(globalThis, 'Function').mockImplementation((...args) => {
    sources.push(args.join());
    return new RealFunction(...args);
  });
  try {
    class Fragile {
      constructor(text) {
        throw new Error(text);
      }
    }
    const scope = new ContainerBuilder()
      .add(NAME, { useValue: NAME })
      .add(Fragile, { lifetime: 'scoped', deps: [NAME] })
      .build(options)
      .createScope();
    return { error: thrownBy(() => scope.get(Fragile)), sources };
  } finally {
    spy.mockRestore();
  }
}

test("generated source holds no user text, and a constructor's stack stays readable", () => {
  const { error, sources } = run();
  expect(sources).toHaveLength(globalThis.ENGINE === 'generated' ? 1 : 0);
  expect(sources.join()).not.toMatch(/Fragile|injected/);
  expect(error.message).toBe(NAME);
  expect(error.stack).toMatch(/at new Fragile .*codegen\.test\.ts/);
});

test('codegen: false generates nothing', () => {
  expect(run({ codegen: false }).sources).toEqual([]);
});

test('where code generation is forbidden, it is tried once and closures go on', () => {
  const spy = jest.spyOn(globalThis, 'Function').mockImplementation(() => {
    throw new EvalError('forbidden');
  });
  try {
    const make = (value) =>
      new ContainerBuilder()
        .add('it', { useFactory: () => value })
        .build()
        .get('it');
    expect([make(1), make(2)]).toEqual([1, 2]);
    expect(spy).toHaveBeenCalledTimes(globalThis.ENGINE === 'generated' ? 1 : 0);
  } finally {
    spy.mockRestore();
  }
});
