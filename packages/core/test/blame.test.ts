// A message names the true cause, and its fix is one that works.
import { ContainerBuilder, Init, Injectable, optional } from 'tenon-di';
import { compiledAs, faultsOf, problemsOf } from '../../../test/support/helpers';

const builder = () => new ContainerBuilder();
const needing = (key) => builder().add('app', { deps: [key], useFactory: () => 0 });
const fixOf = (b) => problemsOf(b)[0].message.split('\nFix: ')[1];

class Plain {}
class Nested {}
Reflect.defineMetadata('__injectable__', true, Nested);
@Injectable()
class Abstract {}
compiledAs(Abstract, { isAbstract: true });
const USUAL = /^put @Injectable\(\) on \w+, .* if it is abstract\.$/;

test.each([
  ['a plain class', needing(Plain), USUAL],
  ['a Proxy of one', needing(new Proxy(Plain, {})), USUAL],
  ['a subclass of one', needing(class Sub extends Plain {}), USUAL],
  ['a subclass of an abstract class', needing(class Sub extends Abstract {}), USUAL],
  ['a value of another key', needing(Plain).add('a', { useValue: Plain }), USUAL],
  ['a decorator', needing(Plain).decorate('app', { useClass: Plain, deps: ['app'] }), USUAL],
  [
    'a useClass',
    needing(Plain).add('a', { useClass: Plain }),
    /useClass of a: ask for a, or add\(Plain\)/,
  ],
  ['a member', needing(Plain).add('a', { useClass: Plain, multi: true }), /ask for all\(a\)/],
  ['a built-in class', needing(Map), /^Map is built in/],
  ["a class of Nest's", needing(Nested), /^the @Injectable\(\) on Nested is that of Nest/],
  ['an abstract class', needing(Abstract), /^Abstract is abstract/],
])('the fix for %s that nothing provides', (_, b, fix) => {
  expect(fixOf(b)).toMatch(fix);
});

test('an abstract class is absent, also to a decorator', () => {
  const container = builder().build();
  expect([container.has(Abstract), container.get(optional(Abstract))]).toEqual([false, undefined]);
  expect(faultsOf(builder().decorate(Abstract, { useFactory: (inner) => inner }))).toEqual([
    'MISSING_DEPENDENCY Abstract > Abstract',
  ]);
  expect(builder().add('class', { useValue: Abstract }).build().get('class')).toBe(Abstract);
});

test('only a class that lacks @Injectable is told to get it', () => {
  class Bare {
    constructor(_a) {}
  }
  expect(fixOf(builder().add(Bare))).toMatch(/^put @Injectable\(\) on Bare and turn on/);
  Injectable()(Bare);
  expect(fixOf(builder().add(Bare))).toMatch(
    /^list its deps, or, under tsc or swc, turn on emitDecoratorMetadata/,
  );
});

test('a list of options has every one that could be meant', () => {
  const providers = 'useClass, useFactory, useAsyncFactory, useValue, useExisting';
  expect(() => builder().add('a', { useToken: 'b' })).toThrow(`Use ${providers}, lifetime`);
  expect(() => builder().add('a', { useValue: 1, eager: true })).toThrow(
    'Use useValue, dispose, multi.',
  );
  expect(() => builder().decorate('a', {})).toThrow('useClass, useFactory or useAsyncFactory');
});

test('@Init() on a getter is still refused', () => {
  expect(() => {
    class S {
      @Init() get ready() {
        return true;
      }
    }
    return S;
  }).toThrow('@Init() goes on an instance method.');
});
