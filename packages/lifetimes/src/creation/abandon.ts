import { binFor } from '../disposal/disposal.js';
import { toArray, toList } from '../disposal/order.js';
import { Patience, Run, seal } from '../disposal/run.js';
import type { Maker, Source } from '../storage/source.js';
import { extrasOf, possessionOf, type Possession, type Store } from '../storage/store.js';
import { asPossession } from '../storage/tree.js';
import { AsyncCreation } from './async-creation.js';
import { awaitCleanUp } from './clean-up.js';

/**
 * Disposes a container whose start failed with `error`, without waiting for holds. What a creation
 * still works with is disposed after that has arrived, and the caller does not wait for it.
 */
export function abandon(container: Store, error: unknown): Promise<void> {
  const creations = AsyncCreation.openIn(container).filter(({ isAtWork }) => isAtWork);
  const isInUse = usedBy(creations, container);
  const all = toArray(seal(container));
  const bin = binFor(
    container,
    all.filter((possession) => !isInUse(possession)),
  );
  const arrivals = possessionOf(undefined, () =>
    Promise.allSettled(creations.map(({ promise }) => promise!)),
  );
  const run = Run.begin(container, toList([asPossession(bin), arrivals, ...all.filter(isInUse)]));
  run.hurry(Patience.DisposersOnly);
  run.startDetached();
  Run.of(bin)!.startDetached();
  return awaitCleanUp(container, error, Run.of(bin)!.finished());
}

function usedBy(creations: AsyncCreation[], container: Store): (it: Possession) => boolean {
  const used = new Set<Source>(creations.map(({ source }) => source));
  const { uses } = extrasOf(container);
  for (const source of used) {
    for (const below of [...source.needs, ...(uses?.of(source, true) ?? [])]) used.add(below);
  }
  // Nothing shows what is used in a scope of its own, or through one.
  const mayBeAnything =
    creations.some(({ store }) => store !== container) ||
    [...used].some((source) => (source as Partial<Maker>).takesScope);
  return ({ source }) => mayBeAnything || used.has(source!);
}
