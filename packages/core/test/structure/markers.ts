import {
  ContainerBuilder,
  Init,
  Injectable,
  interceptor,
  marked,
  marker,
  OnStart,
  OnStop,
  named,
  owned,
  Scope,
  scopeValue,
} from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import { faultsOf, thrownBy, warningsOf } from '../../../../test/support/helpers';

const On = marker('On');
const shown = (list) => list.map((it) => [it.class.name, it.method, it.value].join(' ').trim());
const marksIn = (builder) => shown(builder.build({ pedantic: true }).get(marked(On)));

@Injectable({ lifetime: 'scoped' })
class Wallets {
  owner = 'real';
  @On('created')
  @On('restored')
  open(name) {
    return `${this.owner} ${name}`;
  }
  @On('deleted') close() {}
}
const OF_WALLETS = ['Wallets open created', 'Wallets open restored', 'Wallets close deleted'];

test('marks come in the order of describe(), and within a class as written', () => {
  @On('first')
  @Injectable()
  @On('second')
  class Job {
    @On() run() {}
  }
  expect(marksIn(new ContainerBuilder().add(Job).add(Wallets))).toEqual([
    'Job  first',
    'Job  second',
    'Job run',
    ...OF_WALLETS,
  ]);
  expect(
    new ContainerBuilder()
      .add(Job)
      .build()
      .get(marked(marker('On'))),
  ).toEqual([]);
});

test('the list is frozen and made once, and makes no service', () => {
  const container = new ContainerBuilder()
    .add(Wallets)
    .add('bus', { lifetime: 'scoped', deps: [marked(On)], useFactory: (list) => ({ list }) })
    .build();
  const scopes = [1, 2, 3].map(() => container.createScope());
  const lists = new Set([container.get(marked(On)), ...scopes.map((it) => it.get('bus').list)]);
  const [list] = lists;
  expect([lists.size, Object.isFrozen(list), Object.isFrozen(list[0])]).toEqual([1, true, true]);
  expect(scopes[0].isCreated(Wallets)).toBe(false);
});

test('resolve gives the service or its bound method, awaited, and leaves the ambient scope', async () => {
  @Injectable({ lifetime: 'scoped' })
  @On('class')
  class Slow {
    @Init() async connect() {
      this.scope = await Promise.resolve(currentScope() ?? 'none');
    }
  }
  const container = new ContainerBuilder().add(Slow).add(Wallets).build();
  const scope = container.createScope();
  const [slow, open] = container.get(marked(On));
  expect(await slow.resolve(scope)).toBe(scope.get(Slow));
  scope.get(Wallets).owner = 'this';
  expect([scope.get(Slow).scope, (await open.resolve(scope))('ann')]).toEqual(['none', 'this ann']);
  await expect(open.resolve(container)).rejects.toMatchObject({ code: 'SCOPE_REQUIRED' });
  for (const foreign of [undefined, new ContainerBuilder().build()])
    await expect(open.resolve(foreign)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await scope.dispose();
  await expect(open.resolve(scope)).rejects.toMatchObject({ code: 'SCOPE_DISPOSED' });
});

test('marked is no captive, no cycle and no breach of a module, and describe() lists its targets', () => {
  @Injectable({ lifetime: 'scoped', deps: ['bus', scopeValue('User')] })
  class Chain {
    constructor(_bus, _user) {}
    @On() hear() {}
  }
  const { services } = new ContainerBuilder()
    .use((builder) => builder.add(Chain).exportOnly())
    .add('bus', { lifetime: 'singleton', deps: [marked(On)], useFactory: (list) => list })
    .build({ pedantic: true })
    .describe();
  expect(services.find(({ id }) => id === 'bus')).toMatchObject({
    marked: ['Chain'],
    dependencies: [],
  });
});

test('an override inherits marks, unless it has that marker itself', async () => {
  const Other = marker('Other');
  class Sub extends Wallets {
    @Other() open() {
      return 'sub';
    }
    @On('own') close() {}
  }
  const container = new ContainerBuilder().add(Sub, { lifetime: 'singleton' }).build();
  const list = container.get(marked(On));
  expect(shown(list)).toEqual(['Sub open created', 'Sub open restored', 'Sub close own']);
  expect((await list[0].resolve(container))()).toBe('sub');
});

test('a service has the marks of its class, or else of its key; an alias has none', () => {
  class Plain {}
  const using = (options) => marksIn(new ContainerBuilder().add(Wallets, options));
  expect(using({ useFactory: () => new Wallets() })).toEqual(OF_WALLETS);
  const ofName = new ContainerBuilder().add(named(Wallets, 'a'), { useValue: new Wallets() });
  expect(marksIn(ofName)).toEqual(OF_WALLETS);
  expect(using({ useClass: Plain })).toEqual(
    OF_WALLETS.map((it) => it.replace('Wallets', 'Plain')),
  );
  const builder = new ContainerBuilder().add('wallets', { useClass: Wallets });
  expect(marksIn(builder.add('alias', { useExisting: 'wallets' }))).toEqual(OF_WALLETS);
});

test('a fake gets the calls, and one that lacks the method is refused', async () => {
  const container = new ContainerBuilder()
    .add('wallets', { useClass: Wallets })
    .replace('wallets', { useValue: { open: () => 'fake' } })
    .build();
  const [open, , close] = container.get(marked(On));
  expect((await open.resolve(container))()).toBe('fake');
  await expect(close.resolve(container)).rejects.toMatchObject({ code: 'INVALID_REGISTRATION' });
});

test('a fake behind an alias counts once, and that of a collection gets the calls of each member', () => {
  @Injectable()
  class Fake extends Wallets {}
  class Refunds {
    @On('refunded') refund() {}
  }
  const valuesIn = (builder) =>
    builder
      .build()
      .get(marked(On))
      .map(({ value }) => value);
  const ofWallets = ['created', 'restored', 'deleted'];
  expect(
    valuesIn(new ContainerBuilder().add(Wallets).replace(Wallets, { useExisting: Fake })),
  ).toEqual(ofWallets);
  const collection = new ContainerBuilder()
    .add('listener', { useClass: Wallets, multi: true })
    .add('listener', { useClass: Refunds, multi: true });
  expect(valuesIn(collection.replace('listener', { useValue: {} }))).toEqual([
    ...ofWallets,
    'refunded',
  ]);
});

test('a decorated service counts once, as its outermost', async () => {
  const container = new ContainerBuilder()
    .add(Wallets)
    .decorate(Wallets, { useFactory: (inner) => ({ open: (name) => `[${inner.open(name)}]` }) })
    .build();
  const list = container.get(marked(On));
  expect(list).toHaveLength(3);
  expect((await list[0].resolve(container.createScope()))('ann')).toBe('[real ann]');
});

test('the own marks of a decorator or a replacement are added to those', () => {
  class Cached {
    constructor(_inner) {}
    @On('flush') flush() {}
    @On('own') close() {}
  }
  const builder = () => new ContainerBuilder().add('key', { useClass: Wallets });
  const options = { useClass: Cached, deps: ['key'] };
  const valuesIn = (it) => marksIn(it).map((mark) => mark.split(' ')[2]);
  expect(valuesIn(builder().decorate('key', options)).join()).toBe('flush,own,created,restored');
  expect(valuesIn(builder().replace('key', { ...options, deps: [Scope] })).join()).toBe(
    'created,restored,deleted,flush',
  );
});

test('a class that is only a dependency, or only in a job, is in the graph', () => {
  const builder = new ContainerBuilder().add('top', {
    deps: [owned(Wallets)],
    useFactory: (_) => 0,
  });
  expect(marksIn(builder)).toEqual(OF_WALLETS);
});

const Intercepted = interceptor('interceptor');
describe.each([
  ['a marker', On],
  ['@OnStart', OnStart],
  ['@OnStop', OnStop],
  ['an interceptor', Intercepted],
])('%s', (_, Decorator) => {
  // prettier-ignore
  test.each([
    ['a static method', () => { class A { @Decorator() static run() {} } return A; }],
    ['an accessor', () => { class A { @Decorator() get run() { return 0; } } return A; }],
    ['a field', () => { class A { @Decorator() run = () => {}; } return A; }],
    ['a method, with no parentheses', () => { class A { @Decorator run() {} } return A; }],
  ])('on %s is refused when the class is defined', (_, define) => {
    expect(thrownBy(define).code).toBe('INVALID_REGISTRATION');
  });
});

describe.each([
  ['a marker', On],
  ['a hook', OnStop],
])('a class with %s', (_, Decorator) => {
  test('and no @Injectable is refused by addAll, unless it is a base', () => {
    class Bare {
      @Decorator() run() {}
    }
    @Injectable({ lifetime: 'singleton' })
    class Sub extends Bare {}
    expect(faultsOf(new ContainerBuilder().addAll(Bare, Wallets))).toEqual([
      'INVALID_REGISTRATION ',
    ]);
    expect(new ContainerBuilder().addAll({ Bare, Sub }).build().has(Sub)).toBe(true);
  });

  test('that addAll skips as a base gets a hint if it was listed by name, and is not added', () => {
    @Injectable()
    class Archived extends Wallets {}
    const hinted = (builder) => warningsOf(builder).map(({ message }) => message.split(',')[0]);
    expect(hinted(new ContainerBuilder().addAll(Wallets, Archived))).toEqual([
      'addAll() skips Wallets as the base of another class',
    ]);
    expect(hinted(new ContainerBuilder().addAll({ Wallets, Archived }))).toEqual([]);
    expect(hinted(new ContainerBuilder().addAll(Wallets, Archived).add(Wallets))).toEqual([]);
  });

  test('that is found after build() is warned of, and is not in the list', () => {
    @Injectable({ lifetime: 'singleton' })
    class Late {
      @Decorator() run() {}
    }
    const warnings = [];
    const container = new ContainerBuilder().build({
      onWarning: (it) => warnings.push(it.message),
    });
    container.get(Late);
    expect([container.get(marked(On)), warnings]).toEqual([
      [],
      [expect.stringContaining('was not in the graph at build()')],
    ]);
  });
});

test.each([undefined, 'On', () => {}])('marked(%p) is refused', (given) => {
  expect(thrownBy(() => marked(given)).code).toBe('INVALID_REGISTRATION');
});
