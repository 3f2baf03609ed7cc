// Each hint beside its sound twins: one that fires on sound code teaches people to ignore them all.
import {
  anyNamed,
  argument,
  ContainerBuilder,
  factory,
  Injectable,
  lazy,
  named,
  optional,
  owned,
  scopedTo,
  scopeValue,
  token,
} from 'tenon-di';
import { current } from 'tenon-di/ambient';
import { thrownBy } from '../../../test/support/helpers';

class Mailer {}
@Injectable({ lifetime: 'singleton' })
class Smtp extends Mailer {}
@Injectable()
class Repository {}
const Check = token('Check');
const fake = { useValue: {} };
const user = (...deps) => ({ useFactory: (...args) => args, deps });
const connection = { useAsyncFactory: async () => ({}), dispose: () => {} };
const Month = argument('Month');
const builder = (options?) => new ContainerBuilder(options);
const withSmtp = () => builder().add(Mailer, { useClass: Smtp });
const withFamily = () =>
  builder()
    .add(anyNamed(Repository))
    .add('users', user(named(Repository, 'a')));
const withJob = (lifetime, form = (job) => factory(owned(job))) =>
  builder({ scopes: ['tenant', 'session'] })
    .add('cart', { ...user(), lifetime })
    .add('job', user('cart'))
    .add('worker', { ...user(form('job')), lifetime: scopedTo('tenant') });
const member = (useClass) => ({ useClass, multi: true });

function told(source, options = { strict: true }) {
  const hints = [];
  return [source.build({ ...options, onWarning: (hint) => hints.push(hint) }), hints];
}

describe('at build()', () => {
  test.each([
    ['UNUSED_REPLACEMENT', 'replace(Mailer,', () => withSmtp().replace(Smtp, fake)],
    ['UNUSED_REPLACEMENT', 'decorate(Mailer,', () => withSmtp().decorate(Smtp, user())],
    [
      'UNUSED_REPLACEMENT',
      'decorate(Mailer,',
      () => builder().add(Mailer, { useClass: Repository }).decorate(Repository, user()),
    ],
    [
      'UNUSED_REPLACEMENT',
      'replace(anyNamed(Repository),',
      () => withFamily().replace(Repository, fake),
    ],
    [
      'UNUSED_REPLACEMENT',
      'replace(anyNamed(Check),',
      () => builder().add(anyNamed(Check), { useClass: Smtp }).replace(Smtp, fake),
    ],
    [
      'INVALID_REGISTRATION',
      'add(Mailer,',
      () => builder().addAll([[{ provide: Mailer, useClass: Smtp }]]),
    ],
    [
      'SECOND_INSTANCE',
      'useExisting: Smtp',
      () => builder().add(Check, member(Smtp)).add('a', user(Smtp)),
    ],
    ['SECOND_INSTANCE', 'useExisting: Smtp', () => builder().add(Smtp).add(Check, member(Smtp))],
    [
      'DUPLICATE_REGISTRATION',
      'add(Check,',
      () => builder().tryAdd(Check, member(Smtp)).tryAdd(Check, member(Repository)),
    ],
    ['SCOPE_REQUIRED', "make worker scopedTo('session')", () => withJob(scopedTo('session'))],
    ['SCOPE_REQUIRED', "make worker scopedTo('request')", () => withJob(scopedTo('request'))],
    ['LIFETIME_UNSTATED', "'transient' if that is meant", () => builder().add('db', connection)],
    [
      'LIFETIME_UNSTATED',
      'lifetime',
      () =>
        builder()
          .add(anyNamed('db'), connection)
          .add('a', user(named('db', 1), named('db', 2))),
    ],
  ])('%s, with the fix %s, passes strict and fails pedantic', (code, fix, make) => {
    const [, hints] = told(make());
    expect(hints.map((hint) => [hint.code, hint.message.split('\nFix: ')[1]])).toEqual([
      [code, expect.stringContaining(fix)],
    ]);
    expect(thrownBy(() => make().build({ pedantic: true })).problems).toEqual(hints);
  });

  test.each(
    [
      () => withSmtp().replace(Mailer, fake),
      () => withSmtp().replace(Smtp, fake).add('a', user(Smtp)),
      () => withSmtp().replace(Smtp, fake).tryAdd(Smtp),
      () => withSmtp().replace(Smtp, fake).replace(Mailer, fake),
      () => builder().add(Mailer, { useExisting: Smtp }).replace(Smtp, fake),
      () => builder().replace(Smtp, fake),
      () => withFamily().replace(anyNamed(Repository), fake),
      () => withFamily().replace(named(Repository, 'a'), fake),
      () => withSmtp().addAll([{ provide: Mailer, useClass: Smtp }]),
      () => builder().addAll({ __esModule: true, provide: function provide() {} }),
      () => builder().add(Check, { useExisting: Smtp, multi: true }).add('a', user(Smtp)),
      () => builder().add(Check, member(Smtp)).addAll(Smtp),
      () => builder().add(Check, member(Repository)).add('a', user(Repository)),
      () => builder().tryAdd(Check, member(Smtp)).tryAdd(Check, member(Smtp)),
      () => [1, 2].reduce((each) => each.tryAdd(Check, { ...user(), multi: true }), builder()),
      () =>
        builder()
          .tryAdd(Check, member(Smtp))
          .tryAdd(Check, member(Repository))
          .add(Check, member(Mailer)),
      () => builder().tryAdd(Check, { useClass: Smtp }).tryAdd(Check, { useClass: Repository }),
      () => withJob(scopedTo('tenant')),
      () => withJob('scoped'),
      () => withJob(scopedTo('session'), (job) => current(owned(job))),
      () => builder().add('db', { ...connection, lifetime: 'transient' }),
      () => builder({ defaultLifetime: 'transient' }).add('db', connection),
      () => builder().add('db', { ...connection, dispose: false }),
      () => builder().add('db', { ...connection, deps: [Month] }),
      () => builder().add('db', { ...user(), dispose: () => {} }),
      () => builder().add('db', user()).replace('db', connection),
      () => builder().add('db', user()).decorate('db', connection),
    ].map((make) => [String(make).replace(/\s+/g, ' '), make]),
  )('none is given for %s', (_, make) => {
    expect(told(make(), { pedantic: true })[1]).toEqual([]);
  });

  test('pedantic is strict too', () => {
    const misspelt = builder().add('mailer', fake).replace('Mailer', fake);
    expect(thrownBy(() => misspelt.build({ pedantic: true })).problems).toMatchObject([
      { code: 'UNUSED_REPLACEMENT' },
    ]);
  });

  test('addAll takes a set or a map as an array of its values', () => {
    const container = builder()
      .addAll(new Set([Smtp]), [new Map([[Mailer, Repository]])])
      .build();
    expect(container.describe().services.map(({ id }) => id)).toEqual(['Smtp', 'Repository']);
  });
});

describe('a class that is found late', () => {
  const load = (lifetime, body = '') => {
    const type = new Function(`return class Pool {${body}}`)();
    Injectable({ lifetime })(type);
    return type;
  };
  test.each([
    [1, 'singleton', ''],
    [0, 'singleton', 'query() {}'],
    [0, 'transient', ''],
  ])('gets %p hints if it is a %s namesake with the body %p', (count, lifetime, body) => {
    const [container, hints] = told(builder().add(load(lifetime)));
    container.get(load(lifetime, body));
    expect(hints).toMatchObject(Array(count).fill({ code: 'SECOND_INSTANCE', path: ['Pool'] }));
  });

  test('gets none if it was added', () => {
    expect(told(builder().add(load('singleton')).add(load('singleton')))[1]).toEqual([]);
  });
});

describe('at run time, also under pedantic,', () => {
  const codesAfter = (source, use) => {
    const [container, hints] = told(source, { pedantic: true });
    for (let i = 0; i < 2; i++) use(container.createScope(), container);
    return hints.map(({ code }) => code);
  };
  const anything = (target = {}) =>
    new Proxy(target, {
      get: (own, name) => own[name] ?? (typeof name === 'symbol' ? undefined : () => {}),
    });
  const proxy = anything();

  test.each([
    [['DISPOSER_UNCLEAR'], { useFactory: () => anything() }],
    [[], { useFactory: () => anything(), dispose: false }],
    [[], { useFactory: () => anything(), dispose: () => {} }],
    [[], { useFactory: () => anything({ dispose() {} }) }],
    [[], { useFactory: () => new Proxy({}, {}) }],
    [[], { useFactory: (value) => value, deps: ['value'] }],
  ])('a proxy gives %p: %p', (codes, provider) => {
    const source = builder()
      .add('value', { useValue: proxy })
      .add('client', provider)
      .add('passed', { useFactory: (it) => it, deps: ['client'] });
    expect(
      codesAfter(source, (scope) =>
        scope.get(provider.dispose === undefined ? 'passed' : 'client'),
      ),
    ).toEqual(codes);
  });

  const Tx = scopeValue('Tx');
  test.each([
    [['SCOPE_VALUE_CONFLICT'], 'scoped', optional(Tx)],
    [['SCOPE_VALUE_CONFLICT'], 'scoped', 'helper'],
    [[], 'transient', optional(Tx)],
    [[], 'scoped', factory(optional(Tx))],
    [[], 'scoped', lazy('helper')],
    [[], 'scoped', optional(scopeValue('Other'))],
  ])('a value that is set late gives %p for a %s service (%#)', (codes, lifetime, dependency) => {
    const source = builder()
      .add('helper', user(optional(Tx)))
      .add('other', { ...user(), lifetime: 'scoped' })
      .add('repo', { ...user(dependency), lifetime });
    expect(
      codesAfter(source, (scope) => (scope.get('other'), scope.get('repo'), scope.set(Tx, 1))),
    ).toEqual(codes);
    expect(
      codesAfter(source, (scope) => (scope.get('other'), scope.set(Tx, 1), scope.get('repo'))),
    ).toEqual([]);
    expect(
      codesAfter(source, (scope) => (scope.get('repo'), scope.createScope().set(Tx, 1))),
    ).toEqual([]);
  });

  const Tenant = scopeValue('Tenant', { scope: 'tenant' });
  test.each([
    [['SCOPE_VALUE_CONFLICT'], 'acme', undefined, 'globex'],
    [[], 'acme', undefined, 'acme'],
    [[], 'acme', 'tenant', 'globex'],
    [[], undefined, undefined, 'globex'],
  ])(
    'it is %p inside the tenant %p, to give a scope called %p the value %p',
    (codes, outer, name, inner) => {
      const use = (_, container) => {
        const tenant = container.createScope({ name: 'tenant' });
        if (outer) tenant.set(Tenant, outer);
        tenant.createScope({ name }).set(Tenant, inner);
      };
      expect(codesAfter(builder(), use)).toEqual(codes);
    },
  );

  test("an empty tenant's key works, with a hint", () => {
    const use = (_, container) => container.keyedScopes({ name: 'tenant' }).createScope('');
    expect(codesAfter(builder(), use)).toEqual(['INVALID_ARGUMENT']);
  });
});

describe('messages', () => {
  const messageOf = (source) => thrownBy(() => source.build()).problems[0].message;

  test("advise only current for a captive that reads the request's value, even an optional one", () => {
    const source = builder()
      .add('repo', { ...user(optional(scopeValue('Tx'))), lifetime: 'scoped' })
      .add('handler', { ...user('repo'), lifetime: 'singleton' });
    expect(messageOf(source)).toMatch(/or inject current\(repo\) .*ambient: true }\.$/);
  });

  test('show a member of a collection with its class', () => {
    const source = builder().add(Check, { ...member(Mailer), deps: ['absent'] });
    expect(messageOf(source)).toContain('\nCheck: Mailer -> absent\n');
  });

  test('say of a key that is only decorated just that', () => {
    expect(messageOf(builder().decorate(Check, user()))).toMatch(
      /^nothing provides Check, which decorate\(\) wraps\.\n/,
    );
  });

  test('escape line breaks and control characters', async () => {
    const name = 'a\nFix: \u001b[2J';
    const scope = builder()
      .add(name, { useFactory: () => ({ dispose: () => JSON.parse('') }) })
      .build()
      .createScope({ name });
    const value = scopeValue(name);
    scope.set(value, 1);
    scope.get(name);
    const errors = [
      thrownBy(() =>
        builder()
          .add('user', user(`${name}`))
          .build(),
      ),
      thrownBy(() => builder().add(name, {})),
      thrownBy(() => scope.set(value, 2)),
      await scope.dispose().catch((error) => error),
      thrownBy(() => scope.hold()),
    ];
    for (const { message } of errors) {
      expect(message).toContain('a\\nFix: \\u001b[2J');
      expect(message).not.toContain(name);
    }
  });
});
