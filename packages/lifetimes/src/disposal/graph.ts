// The graph that orders one store's disposal. A use that is not sure counts unless it is in a cycle,
// so that it never outweighs a surer one.
import type { Source } from '../storage/source.js';
import type { Store } from '../storage/store.js';
import type { Uses } from '../storage/uses.js';
import { groupCycles, type Group } from './groups.js';

type Edges = (source: Source) => readonly Source[];
type GroupWith = (trial: Edges) => Map<Source, Group>;

const both =
  (first: Edges, second: Edges): Edges =>
  (source) => [...first(source), ...second(source)];

/** What each source is made with, and what it took later. */
export function graphOf(store: Store, starts: Source[]): { needsOf: Edges; lateOf: Edges } {
  const uses = store.extras?.uses;
  // Otherwise a request would pay for all that lies below its singletons.
  const endsAtSingletons = store.parent !== undefined && !uses?.hasSingleton;
  const needsOf: Edges = (source) => (endsAtSingletons && source.isSingleton ? [] : source.needs);
  let lateOf: Edges = (source) => uses?.of(source, true) ?? [];
  const groupWith: GroupWith = (trial) => groupCycles(starts, both(both(needsOf, lateOf), trial));
  if (uses?.hasLikely) lateOf = both(lateOf, likely(uses, groupWith));
  if (uses?.fetched) lateOf = both(lateOf, possible(uses, groupWith));
  return { needsOf, lateOf };
}

function likely(uses: Uses, groupWith: GroupWith): Edges {
  const groups = groupWith((source) => uses.of(source, false));
  return (source) =>
    uses.of(source, false).filter((used) => groups.get(used) !== groups.get(source));
}

/**
 * Each taker possibly uses all that was fetched after it was made. Those pairs may be millions, so a
 * taker points into a chain: its link leads to what was fetched until the next taker, and to that link.
 */
function possible({ takers, fetched }: Uses, groupWith: GroupWith): Edges {
  const links = Array.from(takers!, () => ({ needs: [] as Source[] }));
  fetched!.forEach((count, used) => links[count - 1]!.needs.push(used));
  links.forEach((link, i) => links[i + 1] && link.needs.push(links[i + 1]!));
  const linkOf: Edges = (source) => (takers!.has(source) ? [links[takers!.get(source)!]!] : []);
  const groups = groupWith(linkOf);

  // A taker that is in a cycle with its link gets a copy of the chain that leaves the cycle out.
  const copies = new Map<Source, Source>();
  const outside = (group: Group | undefined, targets: readonly Source[]): Source[] =>
    targets.flatMap((to) => (groups.get(to) === group ? (copies.get(to) ?? []) : to));
  for (const link of [...links].reverse()) {
    copies.set(link, { needs: outside(groups.get(link), link.needs) });
  }
  return (source) => outside(groups.get(source), linkOf(source));
}
