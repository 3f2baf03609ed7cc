// `marker`, `@OnStart` and `@OnStop`, with the rules that check them. A program that uses none has none of this.
import { show } from '@tenon-di/lifetimes/internal';
import { baseOf } from '../keys/classes.js';
import { checkName, invalidRegistration, nameOf } from '../keys/key.js';
import type { Scope } from '../keys/scope.js';
import { KIND } from '../keys/shared.js';
import type { AbstractClass, Form } from '../keys/types.js';
import { annotate, type Mark } from '../metadata/annotations.js';
import { addMark, markMethod } from '../metadata/decorators.js';
import { definitions } from '../metadata/definitions.js';
import { injectableOf, isSelfProviding } from '../metadata/injectable.js';
import { classOfKey, hasHooks, isHook, marksOfClass } from '../plan/marks.js';
import { functionsIn } from '../registration/listings.js';
import type { Inspection } from '../verification/finding.js';
import { optionalRules } from '../verification/verifier.js';

/** Goes on a method that is a `Target`, in both decorator modes. */
type MethodMarker<Target> = {
  <Method extends Target>(
    target: object,
    method: string | symbol,
    descriptor: TypedPropertyDescriptor<Method>,
  ): void;
  (method: Target, context: ClassMethodDecoratorContext): void;
};

/** Goes on a class whose instance is a `Target`, too. */
type MarkerDecorator<Target> = MethodMarker<Target> &
  ((target: NewableFunction & { prototype: Target }, context?: ClassDecoratorContext) => void);

type HookDecorator = MethodMarker<() => unknown>;

type Marker<Value, Target> = {
  (...value: undefined extends Value ? [value?: Value] : [value: Value]): MarkerDecorator<Target>;
  /** Only for the compiler. */
  readonly types?: { readonly value: Value; readonly target: Target };
};

/** One mark of one service, as `marked` gives it. */
export interface Marked<Value = void, Target = object> {
  /** What the decorator was given. */
  readonly value: Value;
  /** The service's class. */
  readonly class: AbstractClass;
  /** The method's name; `undefined` for a mark on the class. */
  readonly method: string | symbol | undefined;
  /** Gives the service, or its bound method, as `scope.getAsync` would. */
  readonly resolve: (scope: Scope) => Promise<Target>;
}

/** The `marked` form of a marker. A registered symbol, since another copy of Tenon may have made the marker. */
const FORM = Symbol.for('tenon.marked');

/** The `tenon` command looks for such classes outside the graph. A standard method decorator is not told its class. */
function markAndTell(args: unknown[], usage: string, marker: unknown, value?: unknown): void {
  markMethod(args, usage, marker, value);
  const [target, member] = args as [object, unknown];
  if (typeof member !== 'object')
    definitions.listener?.onMarked?.(target.constructor as AbstractClass);
}

/** Makes a decorator for classes and methods, by which `marked` finds their services. It may be repeated. */
export function marker<Value = void, Target = object>(name: string): Marker<Value, Target> {
  checkName('marker', name);
  optionalRules.add(checkMarks);
  const usage = `@${name} goes on a class or an instance method.`;
  function decorator(value?: unknown, ...more: unknown[]): unknown {
    if (more.length > 0)
      throw invalidRegistration(`Write @${name}() with its parentheses, and one value at most.`);
    return (target: unknown, member?: unknown, descriptor?: unknown) => {
      const context = member as DecoratorContext | undefined;
      const isClass =
        typeof target === 'function' &&
        descriptor === undefined &&
        (context === undefined || context.kind === 'class');
      if (!isClass) return markAndTell([target, member, descriptor], usage, decorator, value);
      const mark = {
        marker: decorator,
        value,
        method: undefined,
        isPrivate: false,
        get: () => undefined,
      };
      addMark(annotate(context?.metadata ?? target), mark);
      definitions.listener?.onMarked?.(target as AbstractClass);
    };
  }
  const form = Object.freeze({ [KIND]: 'marked', marker: decorator });
  return Object.defineProperties(decorator, {
    name: { value: name },
    [FORM]: { value: form },
  }) as Marker<Value, Target>;
}

/** Gives each mark of each service that is in the graph at `build()`, as one frozen list. It makes none of them. */
export function marked<Value, Target>(
  marker: Marker<Value, Target>,
): Form<Marked<Value, Target>[]> {
  const form = (marker as { [FORM]?: Form<Marked<Value, Target>[]> } | undefined)?.[FORM];
  if (form !== undefined) return form;
  const hint = marker === undefined ? ' A circular import is the usual cause.' : '';
  throw invalidRegistration(
    `marked() needs what marker() returns, but got ${show(marker)}.${hint}`,
  );
}

function hook(name: 'OnStart' | 'OnStop', given: unknown[]): HookDecorator {
  if (given.length > 0) throw invalidRegistration(`Write @${name}() with its parentheses.`);
  optionalRules.add(checkMarks).add(checkHooks);
  return (...args: unknown[]) => markAndTell(args, `@${name}() goes on an instance method.`, name);
}

/** `start()` awaits this method of a singleton once all its services are made, dependencies first. */
export const OnStart = (...none: []): HookDecorator => hook('OnStart', none);

/** `dispose()` awaits this method of a singleton before it closes anything, dependents first. */
export const OnStop = (...none: []): HookDecorator => hook('OnStop', none);

/** As in `@OnEvent`. An interceptor's mark is a symbol, and needs no place in the graph to be called. */
function firstMarkOf(marks: readonly Mark[]): string | undefined {
  const { marker } = marks.find((mark) => typeof mark.marker !== 'symbol') ?? {};
  return marker === undefined ? undefined : `@${nameOf(marker)}`;
}

/** A class with marks or hooks that the graph lacked at `build()` would never be called. */
function checkMarks({ batch, registry, pathTo, report }: Inspection): void {
  for (const service of batch.services) {
    const mark =
      service.isLate && service.origin !== 'decorator' && firstMarkOf(service.members.marks);
    if (!mark) continue;
    report({
      severity: 'warning',
      code: 'INVALID_REGISTRATION',
      cause: `${service.implementation} has ${mark}, but was not in the graph at build(), so that is never called.`,
      path: pathTo(service),
      fix: `add(${service.name}), or list it in addAll().`,
    });
  }
  if (!batch.isFirst) return;
  const listed = new Set(registry.listings.flatMap(({ sources }) => functionsIn(sources)));
  const used = new Set<unknown>(registry.calls.keys());
  for (const { recipe, target } of batch.services) if (recipe === 'class') used.add(target);
  // In a module, a base is most often abstract. One that is listed by name may well be meant to run.
  for (const type of new Set(registry.listings.flatMap(({ sources }) => sources))) {
    const mark = !used.has(type) && isSelfProviding(type) && firstMarkOf(marksOfClass(type));
    if (!mark) continue;
    report({
      severity: 'hint',
      code: 'INVALID_REGISTRATION',
      cause: `addAll() skips ${nameOf(type)} as the base of another class, so no instance of its own gets the calls of ${mark}.`,
      path: [],
      fix: `add(${nameOf(type)}) if it is to run too, or else take it off the list.`,
    });
  }
  for (const type of [...used, ...listed])
    if (typeof type === 'function') for (let at = baseOf(type); at; at = baseOf(at)) used.add(at);
  for (const type of listed) {
    const mark =
      !used.has(type) && injectableOf(type) === undefined && firstMarkOf(marksOfClass(type));
    if (!mark) continue;
    report({
      code: 'INVALID_REGISTRATION',
      cause: `addAll() was given ${nameOf(type)}, which has ${mark} but no @Injectable, so that would never be called.`,
      path: [],
      fix: `put @Injectable() on ${nameOf(type)}.`,
    });
  }
}

/** Hooks run on the one instance that Tenon constructs. */
function checkHooks({ batch, report }: Inspection): void {
  for (const service of batch.services) {
    const { recipe, origin, blueprint, name, key, lifetime } = service;
    const finding = { code: 'INVALID_REGISTRATION', path: [service] } as const;
    if (hasHooks(service) && !service.isSingleton) {
      report({
        ...finding,
        cause: `${service.implementation} has @OnStart or @OnStop, but is ${lifetime.name}: only a singleton has hooks.`,
        fix: "give it lifetime: 'singleton'. For each instance of another lifetime, use @Init() and a disposer.",
      });
    }
    const isGiven = recipe === 'value' || recipe === 'factory' || recipe === 'asyncFactory';
    if (
      isGiven &&
      origin !== 'decorator' &&
      !blueprint.isReplacement &&
      marksOfClass(classOfKey(key)).some(isHook)
    ) {
      report({
        ...finding,
        cause: `${name} has @OnStart or @OnStop, but comes from a ${recipe === 'value' ? recipe : 'factory'}, so its hooks would not run.`,
        fix: `let Tenon construct it: add(${name}), with deps if it needs them.`,
      });
    }
  }
}
