// Steps 2 to 5 of a service, as closures.
import { Fault, isDisposed, ownership, type AsyncCreation } from '@tenon-di/lifetimes/internal';
import type { Service } from '../plan/plan.js';
import type { Finish, Steps } from '../plan/steps.js';
import type { Box, Engine, ResolutionContext, Resolve, Store } from './engine.js';
import { blame } from './failures.js';

const UNMADE = Symbol('unmade');

function make({ target }: Service, { make, arity }: Steps, values: unknown[]): unknown {
  const args = arity === values.length ? values : values.slice(0, arity);
  return make === 'construct'
    ? new (target as new (...args: unknown[]) => unknown)(...args)
    : (target as (...args: unknown[]) => unknown)(...args);
}

const finish = ({ run, input }: Finish, instance: unknown, values: unknown[]): unknown =>
  run(instance, input === undefined ? undefined : values[input]);

/** Makes an instance from its resolved inputs. */
export function create(
  { observer }: Engine,
  service: Service,
  steps: Steps,
  values: unknown[],
  store: Store,
  context: ResolutionContext | undefined,
): unknown {
  const ended = observer?.beginCreation(service, store);
  let instance: unknown = UNMADE;
  try {
    instance = make(service, steps, values);
    for (let i = 0; i < steps.finish.length; i++) finish(steps.finish[i]!, instance, values);
  } catch (error) {
    ended?.(true, error);
    if (instance !== UNMADE) void ownership.discardUnfinished(store, context, instance, service);
    throw blame(error, service);
  }
  ended?.(false);
  ownership.adopt(store, context, instance, service);
  return instance;
}

/**
 * As `create`, waiting for its inputs, for each step that is awaited, and for the disposal of what fails.
 * It is one function because each further one would cost a request a promise.
 */
export async function createAsync(
  engine: Engine,
  service: Service,
  steps: Steps,
  inputsFor: (creation: AsyncCreation) => unknown[] | Promise<unknown[]>,
  creation: AsyncCreation,
): Promise<Box> {
  const { store } = creation;
  const { sharing } = engine.stateOf(service);
  let instance: unknown = UNMADE;
  try {
    const inputs = inputsFor(creation);
    const values = Array.isArray(inputs) ? inputs : await inputs;
    creation.beginWork();
    if (steps.make === 'pass') return sharing.succeedAsync(creation, values[0]);
    const ended = engine.observer?.beginCreation(service, store);
    try {
      const made = creation.run(make, service, steps, values);
      instance = steps.isAwaited ? await made : made;
      for (let i = 0; i < steps.finish.length; i++) {
        const result = creation.run(finish, steps.finish[i]!, instance, values);
        if (steps.finish[i]!.isAwaited) await result;
      }
    } catch (error) {
      ended?.(true, error);
      if (instance !== UNMADE) {
        const cleanUp = ownership.discardUnfinished(store, creation, instance, service);
        await ownership.awaitCleanUp(store, error, cleanUp);
      }
      throw blame(error, service);
    }
    ended?.(false);
    ownership.adopt(store, creation, instance, service);
    if (isDisposed(store)) throw new Fault('disposed', service);
    return sharing.succeedAsync(creation, instance);
  } catch (error) {
    await sharing.failAsync(creation, error);
    throw error;
  }
}

/** A function that resolves the inputs of a service and makes an instance. */
export function maker(engine: Engine, service: Service, steps: Steps, inputs: Resolve[]): Resolve {
  if (steps.make === 'pass') return inputs[0]!;
  const makeOne =
    (engine.observer ? undefined : unrolled(service, steps, inputs)) ??
    looped(engine, service, steps, inputs);
  if (!steps.needsOwner) return makeOne;
  return (store, context) => {
    ownership.requireOwner(store, context, service);
    return makeOne(store, context);
  };
}

function looped(engine: Engine, service: Service, steps: Steps, inputs: Resolve[]): Resolve {
  return (store, context) => {
    const values = new Array<unknown>(inputs.length);
    for (let i = 0; i < inputs.length; i++) values[i] = inputs[i]!(store, context);
    return create(engine, service, steps, values, store, context);
  };
}

/** Written out below, since a name is faster to read than a variable key. The type keeps them true. */
const [, ASYNC, SYNC]: readonly ['tenonMadeUp', symbol, symbol, 'dispose'] = ownership.PROBES;

/**
 * `looped` for a class with few arguments and no finishing steps. It is several times as fast, since it
 * needs no array and calls `adopt` only for an instance that may have a disposer. Each case looks for
 * that itself: V8 answers faster the fewer classes one place in the code has seen.
 */
function unrolled(service: Service, steps: Steps, inputs: Resolve[]): Resolve | undefined {
  if (steps.make !== 'construct' || steps.finish.length > 0 || !steps.mayProbe) return undefined;
  const Type = service.target as new (...args: unknown[]) => Record<PropertyKey, unknown>;
  const [a, b, c, d] = inputs as [Resolve, Resolve, Resolve, Resolve];
  const adopt = (
    store: Store,
    context: ResolutionContext | undefined,
    instance: unknown,
  ): unknown => {
    ownership.adopt(store, context, instance, service);
    return instance;
  };
  /* eslint-disable no-empty -- where a probe throws, `adopt` decides */
  // prettier-ignore
  switch (inputs.length) {
    case 0: return (s, r) => {
      let it; try { it = new Type(); } catch (error) { throw blame(error, service); }
      try { if ((it.tenonMadeUp ?? it[ASYNC] ?? it[SYNC] ?? it.dispose) === undefined) return it; } catch {}
      return adopt(s, r, it);
    };
    case 1: return (s, r) => {
      const w = a(s, r);
      let it; try { it = new Type(w); } catch (error) { throw blame(error, service); }
      try { if ((it.tenonMadeUp ?? it[ASYNC] ?? it[SYNC] ?? it.dispose) === undefined) return it; } catch {}
      return adopt(s, r, it);
    };
    case 2: return (s, r) => {
      const w = a(s, r), x = b(s, r);
      let it; try { it = new Type(w, x); } catch (error) { throw blame(error, service); }
      try { if ((it.tenonMadeUp ?? it[ASYNC] ?? it[SYNC] ?? it.dispose) === undefined) return it; } catch {}
      return adopt(s, r, it);
    };
    case 3: return (s, r) => {
      const w = a(s, r), x = b(s, r), y = c(s, r);
      let it; try { it = new Type(w, x, y); } catch (error) { throw blame(error, service); }
      try { if ((it.tenonMadeUp ?? it[ASYNC] ?? it[SYNC] ?? it.dispose) === undefined) return it; } catch {}
      return adopt(s, r, it);
    };
    case 4: return (s, r) => {
      const w = a(s, r), x = b(s, r), y = c(s, r), z = d(s, r);
      let it; try { it = new Type(w, x, y, z); } catch (error) { throw blame(error, service); }
      try { if ((it.tenonMadeUp ?? it[ASYNC] ?? it[SYNC] ?? it.dispose) === undefined) return it; } catch {}
      return adopt(s, r, it);
    };
    default: return undefined;
  }
  /* eslint-enable no-empty */
}
