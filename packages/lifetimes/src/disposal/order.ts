// The order of one scope's disposal, where newest first is not enough.
import type { GraphNode } from '../scope/graph.js';
import type { DisposableEntry, Store } from '../scope/store.js';
import { groupCycles, type Group } from './cycles.js';

type Edges = (node: GraphNode) => readonly GraphNode[];

/** What each node is made with, and what it took later. A guess that is in a cycle is dropped. */
function graphOf(store: Store, starts: GraphNode[]): { needsOf: Edges; lateOf: Edges } {
  const late = store.extras?.lateEdges;
  // Otherwise a request would pay for all that lies below its singletons.
  const endsAtSingletons = store.parent !== undefined && !late?.hasSingleton;
  const needsOf: Edges = (node) => (endsAtSingletons && node.isSingleton ? [] : node.needs);
  const certainOf: Edges = (node) => late?.certainFrom(node) ?? [];
  if (!late?.hasGuesses) return { needsOf, lateOf: certainOf };

  const groups = groupCycles(starts, (node) =>
    needsOf(node).concat(certainOf(node), late.guessedFrom(node)),
  );
  const lateOf: Edges = (node) =>
    certainOf(node).concat(
      late.guessedFrom(node).filter((to) => groups.get(to) !== groups.get(node)),
    );
  return { needsOf, lateOf };
}

/** How far the ordering has got with one group. */
interface Progress {
  /** Groups that need this one and are not yet disposed. */
  dependents: number;
  /** This group's instances that are not yet placed. */
  left: number;
  /** Those whose turn has come, but that wait for a dependent. */
  parked: DisposableEntry[];
  /** Nested scopes. In a cycle they follow the instances, one of which is their consumer. */
  stores: DisposableEntry[];
}

const nodeOf = (entry: DisposableEntry): GraphNode => entry.node!;

/**
 * Orders instances, given newest first, so that dependents go first even where they are older.
 * Each keeps its place unless a dependent is still to come; then it follows the last of them.
 * Nested stores go as early as their consumers allow.
 */
export function dependentsFirst(
  instances: readonly DisposableEntry[],
  nested: readonly DisposableEntry[],
  store: Store,
): DisposableEntry[] {
  const ordered = nested.filter(({ node }) => node === undefined);
  const stores = nested.filter(({ node }) => node !== undefined);
  const starts = [...stores, ...instances].map(nodeOf);
  const { needsOf, lateOf } = graphOf(store, starts);
  const outOfTurn = stores.map(nodeOf);
  const groups = groupCycles(starts, (node) => {
    const late = lateOf(node);
    for (const used of late) outOfTurn.push(used);
    return [...needsOf(node), ...late];
  });
  const groupOf = (entry: DisposableEntry): Group => groups.get(nodeOf(entry))!;

  // Only what was taken late, and what lies below that, can be newer than a dependent.
  const mayWait = new Set(outOfTurn.map((node) => groups.get(node)!));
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

export function toArray(first: DisposableEntry | undefined): DisposableEntry[] {
  const all: DisposableEntry[] = [];
  for (let at = first; at !== undefined; at = at.next) all.push(at);
  return all;
}

export function toList(all: readonly DisposableEntry[]): DisposableEntry | undefined {
  all.forEach((entry, i) => (entry.next = all[i + 1]));
  return all[0];
}
