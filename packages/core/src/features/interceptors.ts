// `interceptor` and its rule. The decorator replaces a method once, on its class. Each instance gets its
// interceptor as an injected property, which is how that is verified, drawn and open to `replace`.
import { TenonError } from '@tenon-di/lifetimes';
import { invalidArgument, isObject, oneLine, show } from '@tenon-di/lifetimes/internal';
import { baseOf } from '../keys/classes.js';
import { isDependency } from '../keys/forms.js';
import { explainNonKey, invalidRegistration, isKey, nameOf } from '../keys/key.js';
import type { Dependency } from '../keys/types.js';
import { memberAnnotationsOf, type Mark } from '../metadata/annotations.js';
import { markMethod } from '../metadata/decorators.js';
import { copyMetadata } from '../metadata/reflect.js';
import { marksOfClass } from '../plan/marks.js';
import type { Inspection } from '../verification/finding.js';
import { optionalRules } from '../verification/verifier.js';

/** One call of an intercepted method. */
export interface Call<Options = undefined, Result = unknown> {
  /** What the decorator was given. */
  readonly options: Options;
  /** The instance. */
  readonly target: object;
  /** The method's name. */
  readonly method: string | symbol;
  /** The call's arguments. */
  readonly args: readonly unknown[];
  /** Calls the method, with `args` unless it is given others. It may be called any number of times. */
  readonly proceed: (args?: readonly unknown[]) => Result;
}

type Interceptor = { intercept(call: never): unknown };
type CallOf<I extends Interceptor> = Parameters<I['intercept']>[0];
type OptionsOf<I extends Interceptor> =
  CallOf<I> extends { options: infer Options } ? Options : undefined;
type ResultOf<I extends Interceptor> =
  CallOf<I> extends { proceed(): infer Result } ? Result : unknown;
type Returned<I extends Interceptor> = 0 extends 1 & ReturnType<I['intercept']>
  ? unknown
  : ReturnType<I['intercept']>;

/** What a method has to return: its callers get a promise if `intercept` may give one. */
type Wanted<I extends Interceptor> = ResultOf<I> &
  ([Extract<Returned<I>, PromiseLike<unknown>>] extends [never] ? unknown : PromiseLike<unknown>);

/** An `intercept` that returns nothing would lose the method's result. */
type Returning<I extends Interceptor> = [Returned<I>] extends [never]
  ? unknown
  : [Awaited<Returned<I>>] extends [void]
    ? [Awaited<ResultOf<I>>] extends [void]
      ? unknown
      : 'intercept() has to return a result, such as that of call.proceed()'
    : unknown;

/** Goes on a method that returns a `Result`, in both decorator modes. */
type InterceptingDecorator<Result> = {
  <Method extends (...args: never) => Result>(
    target: object,
    method: string | symbol,
    descriptor: TypedPropertyDescriptor<Method>,
  ): void;
  <Method extends (...args: never) => Result>(
    method: Method,
    context: ClassMethodDecoratorContext,
  ): Method;
};

type Intercepting<I, Options, Result> = {
  (
    ...options: undefined extends Options ? [options?: Options] : [options: Options]
  ): InterceptingDecorator<Result>;
  /** Gives its interceptor to an instance that Tenon did not construct, as in a factory. Returns the instance. */
  attach<T extends object>(instance: T, interceptor: I): T;
};

type Method = (this: unknown, ...args: unknown[]) => unknown;
type Holder = Record<symbol, { intercept(call: Call<unknown>): unknown } | undefined>;

/** Registered, since another copy of Tenon may have decorated the class. */
const UNINTERCEPTED = Symbol.for('tenon.withoutInterceptors');
/** What a frozen instance has no room for. */
const ofFrozen = new WeakMap<object, Holder>();

function put(instance: object, key: symbol, value: unknown): void {
  if (Reflect.defineProperty(instance, key, { value, configurable: true })) return;
  ofFrozen.set(instance, { ...ofFrozen.get(instance), [key]: value } as Holder);
}

/** Makes a decorator for methods. Each call of such a method goes through `intercept` of the key's service. */
export function interceptor<I extends Interceptor>(
  key: Dependency<I> & Returning<I>,
): Intercepting<I, OptionsOf<I>, Wanted<I>> {
  if (!isDependency(key))
    throw invalidRegistration(`interceptor() needs a key, but got ${explainNonKey(key)}`);
  optionalRules.add(checkOverrides);
  const title = isKey(key) ? `the interceptor ${nameOf(key)}` : 'an interceptor';
  const slot = Symbol(title);

  function give(instance: object, given: unknown): void {
    if (typeof (given as Partial<Interceptor> | undefined)?.intercept !== 'function')
      throw invalidRegistration(`${title} has no intercept method: it is ${show(given)}.`);
    put(instance, slot, given);
  }

  function attach<T extends object>(instance: T, given: unknown): T {
    if (!isObject(instance))
      throw invalidArgument(`attach() needs an instance, but got ${show(instance)}.`);
    refuseOverrides(instance, slot, title);
    give(instance, given);
    return instance;
  }

  function decorator(options?: unknown, ...more: unknown[]): unknown {
    if (more.length > 0)
      throw invalidRegistration(`Write the decorator of ${title} with its parentheses.`);
    return (target: unknown, member: unknown, descriptor?: PropertyDescriptor) => {
      const { owner, name } = markMethod(
        [target, member, descriptor],
        `The decorator of ${title} goes on an instance method.`,
        slot,
      );
      if (!owner.properties?.some((property) => property.name === slot)) {
        const set = (instance: unknown, given: unknown): void => {
          for (const { marker, method } of owner.marks!)
            if (marker === slot) refuseField(instance as object, method!, title);
          give(instance as object, given);
        };
        (owner.properties ??= []).push({
          name: slot,
          isPrivate: true,
          isInterceptor: true,
          dependency: key,
          set,
        });
      }
      const wrap = (method: Method): Method => intercepted(method, name, slot, options, title);
      return descriptor === undefined ? wrap(target as Method) : replaceIn(descriptor, name, wrap);
    };
  }
  return Object.assign(decorator, { attach }) as Intercepting<I, OptionsOf<I>, Wanted<I>>;
}

/** For a unit test: lets every call of the instance's intercepted methods through. Returns the instance. */
export function withoutInterceptors<T extends object>(instance: T): T {
  if (!isObject(instance))
    throw invalidArgument(`withoutInterceptors() needs an instance, but got ${show(instance)}.`);
  put(instance, UNINTERCEPTED, true);
  return instance;
}

function intercepted(
  original: Method,
  method: string | symbol,
  slot: symbol,
  options: unknown,
  title: string,
): Method {
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    const target = this as Holder;
    const found = target?.[slot] ?? ofFrozen.get(target)?.[slot];
    if (found === undefined) return callUnintercepted(target, args);
    const proceed = (given: readonly unknown[] = args): unknown =>
      original.apply(target, given as unknown[]);
    return found.intercept({ options, target, method, args, proceed });
  }
  function callUnintercepted(target: Holder | undefined, args: unknown[]): unknown {
    if (target && (target[UNINTERCEPTED] ?? ofFrozen.get(target)?.[UNINTERCEPTED]))
      return original.apply(target, args);
    const owner = typeof target?.constructor === 'function' ? [nameOf(target.constructor)] : [];
    throw new TenonError(
      'INTERCEPTOR_MISSING',
      oneLine(
        `${[...owner, String(method)].join('.')} needs ${title}, which only an instance that Tenon has constructed has.`,
      ) +
        "\nFix: call it after the constructor, and on its instance. In a factory, use the decorator's attach(instance, interceptor); in a unit test, withoutInterceptors(instance).",
      owner,
    );
  }
  // Other libraries' decorators leave their metadata on the function itself.
  copyMetadata(original, wrapper);
  Object.defineProperties(Object.assign(wrapper, original), {
    name: { value: original.name },
    length: { value: original.length },
  });
  return Object.setPrototypeOf(wrapper, Object.getPrototypeOf(original) as object) as Method;
}

/** A decorator below, such as one that binds, may have turned the method into a getter. */
function replaceIn(
  descriptor: PropertyDescriptor,
  name: string | symbol,
  wrap: (method: Method) => Method,
): PropertyDescriptor {
  const { get, value } = descriptor as { get?: () => Method; value?: Method };
  if (get === undefined) return Object.assign(descriptor, { value: wrap(value!) });
  return Object.assign(descriptor, {
    get(this: object) {
      const had = Object.hasOwn(this, name);
      const method = wrap(get.call(this)).bind(this);
      // Such a getter keeps its result on the instance, where later calls would find it unintercepted.
      if (!had && Object.hasOwn(this, name))
        Object.defineProperty(this, name, { value: method, configurable: true, writable: true });
      return method;
    },
  });
}

const overridden = (type: string, method: string | symbol, title: string): string =>
  `${type} overrides ${String(method)} without the decorator of ${title}, which would be skipped.`;

/**
 * Only an instance shows a field. One that holds a function gives that its name, and one that holds
 * another method, bound, has the name of that. Any other function may be a wrapper around the method.
 */
function refuseField(instance: object, method: string | symbol, title: string): void {
  if (!Object.hasOwn(instance, method)) return;
  const name = (instance as Record<PropertyKey, Method | undefined>)[method]?.name ?? '';
  const bound = /^(?:bound )+(.+)/.exec(name)?.[1];
  if (bound === undefined ? name !== method : bound === method || !(bound in instance)) return;
  const type = nameOf(instance.constructor);
  throw invalidRegistration(
    `${overridden(type, method, title)} Make that field a method, with the decorator.`,
    [type],
  );
}

type Type = { prototype: object };

/** The class at or above `type` that overrides an intercepted method without the decorator, if any does. */
function overriderOf(type: Type, mark: Mark): Type | undefined {
  if (typeof mark.marker !== 'symbol' || mark.isPrivate) return undefined;
  let [declarer, at] = [type, type];
  while (!memberAnnotationsOf(declarer)?.marks?.includes(mark)) declarer = baseOf(declarer)!;
  // A Proxy, or a function in a class's place, has the prototype of that class.
  while (at.prototype !== declarer.prototype && !Object.hasOwn(at.prototype, mark.method!))
    at = baseOf(at)!;
  return at.prototype === declarer.prototype ? undefined : at;
}

/** What `build()` checks of a class, for an instance that the app has made. */
function refuseOverrides(instance: object, slot: symbol, title: string): void {
  const type = instance.constructor;
  for (const mark of marksOfClass(type).filter(({ marker }) => marker === slot)) {
    const overrider = overriderOf(type, mark);
    if (overrider) throw invalidRegistration(overridden(nameOf(overrider), mark.method!, title));
    refuseField(instance, mark.method!, title);
  }
}

function checkOverrides({ batch, report }: Inspection): void {
  const reported = new Set<object>();
  for (const service of batch.services) {
    for (const mark of service.members.marks) {
      const { marker, method } = mark as Mark & { marker: symbol };
      const type = overriderOf(service.target as Type, mark);
      if (type === undefined || reported.has(type)) continue;
      reported.add(type);
      report({
        code: 'INVALID_REGISTRATION',
        cause: overridden(nameOf(type), method!, marker.description!),
        path: [service],
        fix: `repeat the decorator on ${nameOf(type)}.${String(method)}.`,
      });
    }
  }
}
