import {
  all,
  anyNamed,
  asyncFactory,
  ContainerBuilder,
  factory,
  Injectable,
  lazy,
  named,
  optional,
  owned,
  record,
} from 'tenon-di';
import { current } from 'tenon-di/ambient';
import { faultsOf, problemsOf, thrownBy } from '../../../../test/support/helpers';

@Injectable()
class Ledger {}
@Injectable()
class Invoices {
  constructor(readonly ledger: Ledger) {}
}
const billing = (builder) => builder.addAll(Invoices, Ledger).exportOnly(Invoices);
const asking = (...deps) => ({ deps, useFactory: (...args) => args });
const app = (...modules) => modules.reduce((it, module) => it.use(module), new ContainerBuilder());
const privateIn = (builder) =>
  builder
    .build({ pedantic: true })
    .describe()
    .services.flatMap((service) => (service.private ? [service.id] : []));

test('all else that a module registers is private; calls add up, and other modules stay open', () => {
  const twice = (builder) =>
    builder
      .exportOnly('a')
      .add('a', asking())
      .add('b', asking())
      .add('c', asking())
      .exportOnly('b');
  const closed = (builder) => builder.add('d', asking()).exportOnly();
  const open = (builder) => builder.add('e', asking(Invoices, 'a', 'b'));
  expect(privateIn(app(billing, twice, closed, open).add('f', asking('e')))).toEqual([
    'c',
    'd',
    'Ledger',
  ]);
});

const plain = (key) => key;
const inRecord = (key) => record({ key });
test.each([plain, optional, all, lazy, factory, asyncFactory, owned, current, inRecord])(
  'a service from outside may not ask for a private one: %p',
  (form) => {
    expect(faultsOf(app(billing).add('report', asking(form(Ledger))))).toEqual([
      'NOT_EXPORTED report > Ledger',
    ]);
  },
);

test('the message has the module and both fixes, and an alias is a service too', () => {
  const [{ message }] = problemsOf(app(billing).add('alias', { useExisting: Ledger }));
  expect(message).toMatch(/private to the module billing[^]*exportOnly\(\), or add alias in that/);
});

test('a use inside a module is an import, and modules are told apart by identity', () => {
  const outer = (builder) => builder.use(billing).add('a', asking(Ledger)).exportOnly();
  const open = (builder) => builder.add('open', asking());
  const around = (builder) => builder.use(open).exportOnly();
  expect(faultsOf(app(outer))).toEqual(['NOT_EXPORTED a > Ledger']);
  expect(privateIn(app(around))).toEqual([]);
  const namesake = { billing: (builder) => builder.add('b', asking(Ledger)) }.billing;
  expect(faultsOf(app(billing, namesake))).toEqual(['NOT_EXPORTED b > Ledger']);
});

test('a class that nobody registered is public, and outside every module', () => {
  const onlyTop = (builder) => builder.add(Invoices).exportOnly();
  expect(privateIn(app(onlyTop).add('a', asking(Ledger)))).toEqual(['Invoices']);
  const onlyBottom = (builder) => builder.add(Ledger).add('a', asking(Invoices)).exportOnly('a');
  expect(faultsOf(app(onlyBottom))).toEqual(['NOT_EXPORTED a > Invoices > Ledger']);
  const container = app((builder) => builder.add(Ledger).exportOnly()).build();
  expect(thrownBy(() => container.get(Invoices)).code).toBe('NOT_EXPORTED');
});

test('a get, a route and a replacement may ask for any key', () => {
  const container = app(billing).add('a', asking()).replace('a', asking(Ledger)).build();
  container.verify(record({ ledger: Ledger }));
  expect([container.get(Ledger), container.get('a')]).toEqual([new Ledger(), [new Ledger()]]);
});

test('multi members are never private, but may use what is', () => {
  const module = (builder) =>
    builder
      .add(Ledger)
      .add('listener', { ...asking(Ledger), multi: true })
      .exportOnly();
  expect(privateIn(app(module).add('bus', asking(all('listener'))))).toEqual(['Ledger']);
});

test('a family is exported as anyNamed(key)', () => {
  const withExports = (...keys) =>
    app((builder) => builder.add(anyNamed('queue'), asking()).exportOnly(...keys)).add(
      'a',
      asking(named('queue', 'mail')),
    );
  expect(privateIn(withExports(anyNamed('queue')))).toEqual([]);
  expect(faultsOf(withExports())).toEqual(['NOT_EXPORTED a > queue[mail]']);
});

test("a replaced or decorated key keeps its module, and a decorator's dependencies are its own module's", () => {
  const wrapping = (...deps) => ({ deps, useFactory: (inner, ..._) => inner });
  const outsider = (builder) => builder.add('a', asking(Ledger));
  for (const builder of [
    app(billing).replace(Ledger, { useValue: {} }),
    app(billing).decorate(Ledger, wrapping()),
  ])
    expect(faultsOf(builder.use(outsider))).toEqual(['NOT_EXPORTED a > Ledger']);
  expect(faultsOf(app(billing).decorate(Invoices, wrapping(Ledger)))).toEqual([
    'NOT_EXPORTED Invoices > Ledger',
  ]);
  const audit = (builder) =>
    builder.add('log', asking()).decorate(Invoices, wrapping('log')).exportOnly();
  expect(privateIn(app(billing, audit))).toEqual(['log', 'Ledger']);
});

test.each([
  ['a tryAdd that loses', (builder) => builder.tryAdd(Ledger)],
  ['a second addAll', (builder) => builder.addAll(Ledger)],
])('%s still lets that module ask for the key, or export it', (_, register) => {
  const first = (builder) => builder.add(Ledger).exportOnly();
  const asks = (builder) => register(builder).add('a', asking(Ledger));
  const exports = (builder) => register(builder).exportOnly(Ledger);
  expect(privateIn(app(first, asks))).toEqual(['Ledger']);
  expect(privateIn(app(first, exports).add('b', asking(Ledger)))).toEqual([]);
});

test('exportOnly is refused outside a module, of no key, and of a key that the module does not register', () => {
  const misuses = [
    () => app(billing).exportOnly(Invoices),
    () => app((builder) => builder.exportOnly(undefined)),
  ];
  for (const misuse of misuses) expect(thrownBy(misuse).code).toBe('INVALID_REGISTRATION');
  const passesOn = (builder) => builder.use(billing).exportOnly(Invoices);
  expect(faultsOf(app(passesOn))).toEqual(['INVALID_REGISTRATION ']);
});

test('keys stay one namespace', () => {
  const module = () => (builder) => builder.add('a', asking()).exportOnly();
  expect(faultsOf(app(module(), module()))).toEqual(['DUPLICATE_REGISTRATION a']);
});

class Journal extends Ledger {}
const hiding = (builder) => builder.addAll(Ledger).exportOnly();
test.each([
  ['is also a useClass', [hiding, (builder) => builder.add('key', { useClass: Ledger })]],
  ['is a base', [(builder) => builder.addAll(Ledger, Journal).exportOnly()]],
  ['an open module lists first', [(builder) => builder.addAll(Ledger), hiding]],
  ['an open module lists later', [hiding, (builder) => builder.addAll(Ledger)]],
])('addAll hides a class that %s', (_, modules) => {
  expect(faultsOf(app(...modules).add('a', asking(Ledger)))).toEqual(['NOT_EXPORTED a > Ledger']);
});

test('a listed class keeps its group when it is decorated', () => {
  const builder = app(hiding).decorate(Ledger, { useFactory: (inner) => inner });
  expect(builder.build().describe().services[0]).toMatchObject({ group: 'hiding', private: true });
});
