// The recipe from the manual, which uses nothing but the public interface.
import { ContainerBuilder, scopedTo } from 'tenon-di';
import { transpile } from 'typescript';
import { faultsOf, logged, thrownBy } from '../../../test/support/helpers';
import { programsOf } from '../../../test/support/manual';

const recipe = {};
new Function(
  'exports',
  'require',
  transpile(programsOf('docs/lifetimes.md').at(-1).code, { module: 'commonjs' }),
)(recipe, require);

let log, now, builder;
beforeEach(() => {
  [log, now] = [[], 1000];
  let version = 0;
  jest.spyOn(Date, 'now').mockImplementation(() => now);
  builder = new ContainerBuilder()
    .add('vault', logged(log, 'vault', 'singleton'))
    .add('secret', {
      lifetime: recipe.expiring(100),
      deps: ['vault'],
      useAsyncFactory: async () => `secret ${++version}`,
      dispose: (secret) => log.push(secret),
    })
    .add('client', logged(log, 'client', 'scoped', ['secret']));
});
afterEach(() => jest.restoreAllMocks());

test('a value is rebuilt after its time, and the old one is disposed after its last user', async () => {
  const container = builder.build();
  const early = container.createScope();
  await early.getAsync('client');
  now += 99;
  expect(await container.withScope((scope) => scope.getAsync('secret'))).toBe('secret 1');
  now += 1;
  expect(await Promise.all([container.getAsync('secret'), container.getAsync('secret')])).toEqual([
    'secret 2',
    'secret 2',
  ]);
  expect(log).toEqual([]);
  await early.dispose();
  expect(log).toEqual(['client', 'secret 1']);
});

test('the container disposes the last value after its users, and before what it needs', async () => {
  const container = builder.build();
  await container.createScope().getAsync('client');
  await container.dispose();
  expect(log).toEqual(['client', 'secret 1', 'vault']);
});

test('an owner that Tenon did not give out is refused', () => {
  const manage = () => ({ ownerFor: () => ({ name: 'mine', parent: undefined }) });
  const lifetime = { name: 'odd', rank: 1, sharing: 'owner', manage };
  const container = builder.add('odd', logged(log, 'odd', lifetime)).build();
  expect(thrownBy(() => container.get('odd')).message).toMatch(
    /lifetime odd.*\nFix: have ownerFor/,
  );
  expect(container.isCreated('odd')).toBe(false);
});

test('a lifetime made by copying a named one keeps its own manager', () => {
  const lifetime = { ...scopedTo('tenant'), manage: () => ({ ownerFor: (asker) => asker }) };
  const scope = builder
    .add('own', logged(log, 'own', lifetime))
    .build()
    .createScope();
  expect(scope.get('own')).toBe(scope.get('own'));
});

test('verification goes by its rank', () => {
  builder
    .add('cache', logged(log, 'cache', 'singleton', ['secret']))
    .add('tenant', logged(log, 'tenant', scopedTo('tenant'), ['secret']));
  expect(faultsOf(builder)).toEqual(['CAPTIVE_DEPENDENCY cache > secret']);
});
