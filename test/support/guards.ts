import { sleep } from './helpers';

/** Every pair from two tables, as `[name, first, second]`. */
export const crossing = (first, second) =>
  Object.entries(first).flatMap(([a, x]) =>
    Object.entries(second).map(([b, y]) => [`${a}, ${b}`, x, y]),
  );

export const NEEDS = { sync: { it: 'sync' }, async: { it: 'async' }, failing: { it: 'failing' } };

/** Transient, so that each function waits for its own. The failure has no reason. */
export const withNeeds = (builder) =>
  builder
    .add('sync', { useFactory: () => ({}) })
    .add('async', { useAsyncFactory: () => sleep(3, {}) })
    .add('failing', { useAsyncFactory: () => sleep(3).then(() => Promise.reject()) });
