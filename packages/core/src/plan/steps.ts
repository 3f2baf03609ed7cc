import { scoped, transient } from '@tenon-di/lifetimes';
import { ownership, type Disposer } from '@tenon-di/lifetimes/internal';
import { staysInScope, type Service } from './plan.js';
import type { Traits } from './traits.js';

/** Something that is done to a new instance before anyone gets it. */
export interface Finish {
  /** The input that it is given, if any. */
  readonly input: number | undefined;
  readonly run: (instance: unknown, value: unknown) => unknown;
  /** The property that `run` assigns its input to, if that is all that it does. */
  readonly assigns?: PropertyKey | undefined;
  readonly isAwaited: boolean;
}

/**
 * How an instance of a service comes to be. Closures, async closures and generated code decide
 * nothing of that: each carries out these steps, in this order, by the same functions.
 */
export interface Steps {
  /**
   * 1. Look for an instance to share: nowhere, in the asking scope's cache, or where its `Sharing`
   * says. Only the last keeps a `Creation`, as a service that uses `Scope`, `owned` or `current` needs.
   */
  readonly share: 'none' | 'scope' | 'lifetime';
  /** 2. Whether to call `ownership.requireOwner`, before its inputs are resolved. */
  readonly needsOwner: boolean;
  /** 3. Make it from the first `arity` inputs. An alias passes its one input on, and is done. */
  readonly make: 'construct' | 'call' | 'pass';
  readonly arity: number;
  readonly isAwaited: boolean;
  /** 4. Finish it. If that fails, call `ownership.discardUnfinished`. */
  readonly finish: readonly Finish[];
  /** 5. Call `ownership.adopt`. If this is true, that may be skipped for an instance with no disposer. */
  readonly mayProbe: boolean;
}

const NOTHING: readonly never[] = [];

export function stepsOf(service: Service, traits: Traits): Steps {
  const { recipe, lifetime, inputs } = service;
  const arity = inputs.length - service.members.properties.length;
  return {
    share: traits.awaited.has(service) ? 'lifetime' : shareOf(service),
    needsOwner: lifetime.sharing !== 'owner' && isDisposable(service),
    make: recipe === 'class' ? 'construct' : recipe === 'alias' ? 'pass' : 'call',
    arity,
    isAwaited: recipe === 'asyncFactory',
    finish: finishOf(service, arity),
    mayProbe: service.dispose === undefined,
  };
}

/** Whether its instances are known to be disposable before one is made. */
export function isDisposable(service: Service): boolean {
  const { dispose } = service;
  return dispose === undefined ? disposerOfClass(service) !== undefined : dispose !== false;
}

/** What its instances are likely to have. Each may differ from its prototype. */
export const disposerOfClass = ({ recipe, target }: Service): Disposer | undefined =>
  recipe === 'class'
    ? (ownership.disposerOf((target as () => void).prototype) ?? undefined)
    : undefined;

function shareOf({ lifetime, takesScope, edges }: Service): Steps['share'] {
  if (lifetime !== transient && lifetime !== scoped) return 'lifetime';
  if (takesScope || !edges.every(staysInScope)) return 'lifetime';
  return lifetime === scoped ? 'scope' : 'none';
}

function finishOf({ members: { properties, inits } }: Service, arity: number): readonly Finish[] {
  if (properties.length + inits.length === 0) return NOTHING;
  return [
    ...properties.map(({ set, assigns }, i) => ({
      input: arity + i,
      run: set,
      assigns,
      isAwaited: false,
    })),
    ...inits.map((init) => ({
      input: undefined,
      run: (instance: unknown) => init.run(instance),
      isAwaited: true,
    })),
  ];
}
