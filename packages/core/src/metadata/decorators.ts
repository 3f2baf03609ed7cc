import type { LifetimeOption } from '@tenon-di/lifetimes';
import { wrappedBy } from '../keys/classes.js';
import { isDependency } from '../keys/forms.js';
import { explainNonKey, invalidRegistration, nameOf } from '../keys/key.js';
import type { AbstractClass, DependenciesFor, Dependency, NoInfer } from '../keys/types.js';
import { annotate, OWN_TYPE, type Annotations, type Mark } from './annotations.js';
import { definitions } from './definitions.js';
import { markMembers } from './foreign.js';
import type { CheckedInjectDecorator, InjectDecorator } from './inject-types.js';
import { checkEager, readOptions, SERVICE_OPTIONS } from './options.js';
import './reflect.js';
import { isAsWritten, stopWatching, watchDecoration } from './replacement.js';

type ParametersOf<C> = C extends abstract new (...args: infer P) => unknown
  ? [P] extends [never]
    ? unknown[]
    : P
  : unknown[];

/** How a class is made, from `@Injectable` or from its registration. */
export interface InjectableOptions<C extends AbstractClass = AbstractClass> {
  /** Default: the builder's `defaultLifetime`, which is `'transient'` unless given. */
  lifetime?: LifetimeOption;
  /** The constructor's dependencies, in place of its emitted types. */
  deps?: DependenciesFor<ParametersOf<C>>;
  /** Disposes an instance in place of its own method; `false` leaves that to its user. */
  dispose?: false | ((instance: C extends AbstractClass<infer T> ? T : never) => unknown);
  /** For a singleton: create it in `container.start()`. */
  eager?: boolean;
}

/** Lets Tenon make this class wherever something depends on it, with no registration. */
export function Injectable<C extends AbstractClass = AbstractClass>(
  options?: InjectableOptions<NoInfer<C>>,
): (target: C, context?: ClassDecoratorContext) => void {
  if (typeof options === 'function') {
    throw invalidRegistration('Write @Injectable() with its parentheses.', [nameOf(options)]);
  }
  watchDecoration();
  return (target, context) => {
    stopWatching();
    if (typeof target !== 'function' || (context !== undefined && context.kind !== 'class')) {
      throw invalidRegistration('@Injectable() goes on a class.');
    }
    const reject = (reason: string): never => {
      throw invalidRegistration(`@Injectable on ${nameOf(target)}: ${reason}`, [nameOf(target)]);
    };
    const checked = readOptions(options, SERVICE_OPTIONS, reject);
    // With no lifetime, it is for the builder's default to settle.
    checkEager(checked, checked.lifetime, reject);
    const own = annotate(target);
    own.injectable = checked;
    own.isAsWritten = isAsWritten(target);
    const inner = own.isAsWritten ? undefined : wrappedBy(target);
    if (inner !== undefined) annotate(inner).wrapperOptions = checked;
    definitions.listener?.onClass(target);
    context?.addInitializer(function (this: unknown) {
      own.final = this;
    });
  };
}

/**
 * On a constructor parameter, replaces its type. On a property or a setter, sets it after
 * construction. A dependency that contradicts the type does not compile.
 */
export function Inject<D extends Dependency>(dependency: D): CheckedInjectDecorator<D>;
/** With no dependency, sets a property or a setter by its type. */
export function Inject(...given: [dependency?: Dependency]): InjectDecorator;
export function Inject(...given: [dependency?: Dependency]): InjectDecorator {
  if (given.length > 1) throw invalidRegistration('Write @Inject() with its parentheses.');
  const dependency = given.length === 0 ? OWN_TYPE : given[0];
  // `undefined` comes from a circular import. `build()` reports it, with the other problems.
  if (dependency !== undefined && !isDependency(dependency)) {
    throw invalidRegistration(`@Inject needs a dependency, but got ${explainNonKey(dependency)}`);
  }
  return (target: unknown, member: unknown, index?: unknown) => {
    if (typeof index === 'number' && member === undefined) {
      if (dependency === OWN_TYPE) return;
      (annotate(target as object).parameters ??= new Map()).set(index, dependency);
      return;
    }
    const usage = '@Inject goes on a constructor parameter or an instance property.';
    if (typeof index === 'number' || isMethod(target, member, index))
      throw invalidRegistration(usage);
    const { owner, name, isPrivate, isField, access } = readMember(
      target,
      member,
      ['field', 'accessor', 'setter'],
      usage,
    );
    (owner.properties ??= []).push({ name, isPrivate, isField, dependency, set: access.set });
  };
}

/** Works on a method in both decorator modes. */
export type InitDecorator = {
  (target: object, method: string | symbol, descriptor: PropertyDescriptor): void;
  (target: unknown, context: ClassMethodDecoratorContext): void;
};

/** Runs this method after injection and awaits it, which makes the service async. */
export function Init(...none: []): InitDecorator {
  if (none.length > 0) throw invalidRegistration('Write @Init() with its parentheses.');
  return (...args: unknown[]) => {
    const { owner, name, isPrivate, access } = readMethod(
      args,
      '@Init() goes on an instance method.',
    );
    const run = (instance: unknown): unknown =>
      (access.get(instance) as () => unknown).call(instance);
    (owner.inits ??= []).push({ name, isPrivate, run });
  };
}

/** Reads the arguments of a method's decorator, in either mode, or throws `usage`. */
function readMethod([target, member, descriptor]: readonly unknown[], usage: string): Member {
  if (typeof member !== 'object' && !isMethod(target, member, descriptor))
    throw invalidRegistration(usage);
  return readMember(target, member, ['method'], usage);
}

/** Leaves a mark on the method that a decorator with these arguments is on. */
export function markMethod(
  args: readonly unknown[],
  usage: string,
  marker: unknown,
  value?: unknown,
): Member {
  const member = readMethod(args, usage);
  const { owner, name, isPrivate, access } = member;
  addMark(owner, { marker, value, method: name, isPrivate, get: access.get });
  return member;
}

/** Decorators are applied from the bottom up, and those of a class last. The marks stay as they are written. */
export function addMark(owner: Annotations, mark: Mark): void {
  const marks = (owner.marks ??= []);
  const at =
    mark.method === undefined ? 0 : marks.findIndex(({ method }) => method === mark.method);
  marks.splice(at < 0 ? marks.length : at, 0, mark);
}

/** A decorator below may have turned the descriptor into a getter, but not yet the prototype's own. */
function isMethod(target: unknown, member: unknown, descriptor: unknown): boolean {
  if (typeof descriptor !== 'object') return false;
  const written = Object.getOwnPropertyDescriptor(target, member as string | symbol);
  return [descriptor as PropertyDescriptor, written].some(
    (each) => typeof each?.value === 'function',
  );
}

interface Member {
  owner: Annotations;
  name: string | symbol;
  isPrivate: boolean;
  isField?: boolean;
  access: { get: (instance: unknown) => unknown; set: (instance: unknown, value: unknown) => void };
}

/** Reads the arguments of a member decorator, in either mode. */
function readMember(target: unknown, member: unknown, kinds: string[], usage: string): Member {
  if (typeof member === 'object' && member !== null) {
    const context = member as ClassFieldDecoratorContext;
    if (context.static || !kinds.includes(context.kind)) throw invalidRegistration(usage);
    const metadata = context.metadata as object | undefined;
    if (!metadata) {
      throw invalidRegistration(
        `The compiler gave the decorator on ${String(context.name)} no context.metadata. Use TypeScript 5.2 or later.`,
      );
    }
    return {
      owner: annotate(metadata),
      name: context.name,
      isPrivate: context.private,
      isField: (context.kind as string) !== 'setter',
      access: context.access,
    };
  }
  if (typeof target !== 'object' || target === null) throw invalidRegistration(usage);
  const name = member as string | symbol;
  type Instance = Record<string | symbol, unknown>;
  const owner = annotate(target.constructor);
  if (!owner.properties && !owner.inits && !owner.marks) markMembers(target.constructor);
  return {
    owner,
    name,
    isPrivate: false,
    access: {
      get: (instance) => (instance as Instance)[name],
      set: (instance, value) => void ((instance as Instance)[name] = value),
    },
  };
}
