import { ContainerBuilder, named } from 'tenon-di';
import { keys, Mail, Url } from './mail';

jest.mock('./mail');

test("a mocked module's tokens, named keys and scope values are still keys", () => {
  const scope = new ContainerBuilder()
    .add(Url, { useValue: 'a' })
    .add(keys.backup, { useValue: 'b' })
    .build()
    .createScope();
  scope.set(keys.User, 'c');
  expect([Url, named(Url, 'backup'), keys.User].map((key) => scope.get(key))).toEqual([
    'a',
    'b',
    'c',
  ]);
});

test('a mocked class works once it is registered, and until then messages name the mock', () => {
  const get = (builder) => () => builder.build({ strict: true }).get(Mail);
  expect(get(new ContainerBuilder())).toThrow(/Mail is a mock[^]*Fix: add\(Mail\), or replace/);
  expect(get(new ContainerBuilder().add(Mail))).toThrow(/disposable.* Mail is a mock/);
  expect(get(new ContainerBuilder().add(Mail, { lifetime: 'singleton' }))()).toBeInstanceOf(Mail);
});

test('a mocked factory, or a real class, is not called a mocked class', () => {
  const builder = new ContainerBuilder().add('a', { useFactory: jest.fn(), deps: [class Real {}] });
  expect(() => builder.build()).toThrow(/nothing provides Real, which a needs\.\n/);
});

test("a mock that keeps its constructor's length, as Vitest's does, needs no arguments", () => {
  const Mocked = Object.defineProperty(jest.fn(), 'length', { value: 2 });
  new ContainerBuilder().add(Mocked).build({ strict: true }).get(Mocked);
  expect(Mocked.mock.calls).toEqual([[]]);
});
