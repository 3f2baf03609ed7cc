import type { Source } from '../storage/source.js';
import type { Possession, Store } from '../storage/store.js';
import { groupCycles, type Group } from './groups.js';
import { graphOf } from './graph.js';

interface Progress {
  /** Groups that need this one and are not yet disposed. */
  dependents: number;
  /** This group's instances that are not yet placed. */
  left: number;
  parked: Possession[];
  /** In a cycle these follow the instances, one of which is their consumer. */
  stores: Possession[];
}

const sourceOf = (possession: Possession): Source => possession.source!;

/**
 * Orders instances, given newest first, so that dependents go first even where they are older.
 * Each keeps its place unless a dependent is still to come; then it follows the last of them.
 * Nested stores go as early as their consumers allow.
 */
export function dependentsFirst(
  instances: readonly Possession[],
  nested: readonly Possession[],
  store: Store,
): Possession[] {
  const ordered = nested.filter(({ source }) => source === undefined);
  const stores = nested.filter(({ source }) => source !== undefined);
  const starts = [...stores, ...instances].map(sourceOf);
  const { needsOf, lateOf } = graphOf(store, starts);
  const outOfTurn = stores.map(sourceOf);
  const groups = groupCycles(starts, (source) => {
    const late = lateOf(source);
    for (const used of late) outOfTurn.push(used);
    return [...needsOf(source), ...late];
  });
  const groupOf = (possession: Possession): Group => groups.get(sourceOf(possession))!;

  // Only what was taken late, and what lies below that, can be newer than a dependent.
  const mayWait = new Set(outOfTurn.map((source) => groups.get(source)!));
  for (const group of mayWait) group.needs.forEach((need) => mayWait.add(need));

  const progress = new Map<Group, Progress>();
  for (const group of groups.values())
    progress.set(group, { dependents: 0, left: 0, parked: [], stores: [] });
  for (const group of progress.keys()) {
    for (const need of group.needs) progress.get(need)!.dependents++;
  }
  for (const instance of instances) progress.get(groupOf(instance))!.left++;
  for (const store of stores) progress.get(groupOf(store))!.stores.push(store);

  const release = (free: Group[]): void => {
    for (const group of free) {
      const state = progress.get(group)!;
      state.left -= state.parked.length;
      for (const instance of state.parked.splice(0)) ordered.push(instance);
      if (state.left > 0) continue;
      for (const store of state.stores) ordered.push(store);
      for (const need of group.needs) if (--progress.get(need)!.dependents === 0) free.push(need);
    }
  };
  release(
    [...new Set(stores.map(groupOf))].filter((group) => progress.get(group)!.dependents === 0),
  );
  for (const instance of instances) {
    const group = groupOf(instance);
    const state = progress.get(group)!;
    if (mayWait.has(group)) {
      state.parked.push(instance);
    } else {
      ordered.push(instance);
      state.left--;
    }
    if (state.dependents === 0) release([group]);
  }
  return ordered;
}

export function toArray(first: Possession | undefined): Possession[] {
  const all: Possession[] = [];
  for (let at = first; at !== undefined; at = at.next) all.push(at);
  return all;
}

export function toList(all: readonly Possession[]): Possession | undefined {
  all.forEach((possession, i) => (possession.next = all[i + 1]));
  return all[0];
}
