// Bad input is refused by the call that gets it, with a message that names the cause.
import { requestScopes } from 'tenon-di/http';
import {
  ContainerBuilder,
  forwardRef,
  Init,
  Inject,
  Injectable,
  named,
  scopedTo,
  scopeValue,
} from 'tenon-di';
import { runInScope } from 'tenon-di/ambient';
import { faultsOf, thrownBy } from '../../../test/support/helpers';

class Dep {}
const builder = () => new ContainerBuilder();
const add = (options) => () => builder().add(Dep, options);
const LIFETIME = { name: 'own', rank: 1, sharing: 'owner', manage() {} };
const field = (more) => ({ kind: 'field', name: 'x', metadata: {}, access: {}, ...more });

test.each([
  ['needs a scope and a function', () => runInScope({}, () => {})],
  ['needs a scope and a function', () => runInScope(builder().build())],
  ['use() needs a function', () => builder().use({})],
  ['named() needs a key, but got an array', () => named([], 'a')],
  ['goes on a class', () => Injectable()({})],
  ['goes on a class', () => Injectable()(Dep, { kind: 'method' })],
  ['@Inject() with its parentheses', () => Inject(Dep.prototype, 'x')],
  ['@Init() with its parentheses', () => Init(Dep.prototype, 'x')],
  ['an instance property', () => Inject(Dep)(undefined, field({ static: true }))],
  ['an instance property', () => Inject(Dep)(undefined, field({ kind: 'method' }))],
  ['no context.metadata', () => Inject(Dep)(undefined, field({ metadata: undefined }))],
  ['dispose must be a function', add({ dispose: true })],
  ['eager must be true or false', add({ eager: 1 })],
  ['deps must be an array', add({ deps: Dep })],
  ['multi must be true or false', add({ multi: 1 })],
  ['useExisting is 5', add({ useExisting: 5 })],
  ['needs the name of a scope', () => scopedTo('')],
  ['needs the name of a scope', () => scopedTo(5)],
  ...[{ name: 1 }, { manage: 1 }, { rank: '1' }, { rank: NaN }, { sharing: 'all' }].map((wrong) => [
    'the lifetime is an object',
    add({ lifetime: { ...LIFETIME, ...wrong } }),
  ]),
  ['setup must be a function', () => builder().build().keyedScopes({ name: 'a', setup: 1 })],
])('%s (%#)', (message, misuse) => {
  expect(thrownBy(misuse)).toMatchObject({
    name: 'TenonError',
    message: expect.stringContaining(message),
  });
});

test("a forwardRef's own error arrives unchanged, and leaves the container as it was", () => {
  let read = () => JSON.parse('');
  @Injectable({ deps: [forwardRef(() => read())] })
  class Late {}
  const container = builder().build();
  expect(thrownBy(() => container.get(Late)).name).toBe('SyntaxError');
  expect(container.describe().services).toEqual([]);
  read = () => notDefinedYet;
  expect(thrownBy(() => container.get(Late)).code).toBe('ERASED_TYPE');
});

test('decorated aliases that go round are a cycle, and one of a scope value is scoped', () => {
  const useFactory = (inner) => inner;
  const round = builder().add('a', { useExisting: 'b' }).add('b', { useExisting: 'a' });
  expect(faultsOf(round.decorate('a', { useFactory }))[0]).toMatch(/^CIRCULAR_DEPENDENCY/);
  const user = builder()
    .add('user', { useExisting: scopeValue('User') })
    .decorate('user', { useFactory });
  expect(user.build().describe().services[1].lifetime).toBe('scoped');
});

describe('options', () => {
  class Plain {}
  const container = () => new ContainerBuilder().build();
  const TAKERS = Object.entries({
    'the builder': (options) => new ContainerBuilder(options),
    add: (options) => new ContainerBuilder().add(Plain, options),
    build: (options) => new ContainerBuilder().build(options),
    Injectable: (options) => Injectable(options)(class {}),
    scopeValue: (options) => scopeValue('Tenant', options),
    keyedScopes: (options) => container().keyedScopes(options),
    requestScopes: (options) => requestScopes(container(), options),
  });

  describe.each(TAKERS)('of %s', (_, take) => {
    test.each([
      [null, 'must be an object, as in { '],
      ['tenant', "but are 'tenant'"],
      [[], 'but are an array'],
      [{ nmae: 'tenant' }, "'nmae' is not an option. Use "],
    ])('cannot be %j', (options, message) => {
      const error = thrownBy(() => take(options));
      expect([error.name, error.message]).toEqual(['TenonError', expect.stringContaining(message)]);
    });
  });

  test('of a new scope are hinted at once, and the scope opens', async () => {
    const onWarning = jest.fn();
    const strict = new ContainerBuilder().build({ strict: true, onWarning });
    const tenants = strict.keyedScopes({ name: 'tenant' });
    const options = { name: 'job', nmae: 'other' };
    expect([
      strict.createScope(options).name,
      tenants.createScope('a', options).name,
      await strict.withScope((scope) => scope.name, null),
    ]).toEqual(['job', 'job', undefined]);
    expect(onWarning.mock.calls.map(([{ message }]) => message.split(':')[0])).toEqual([
      "createScope() ignores 'nmae'",
      'createScope() ignores null',
    ]);
  });
});
