/** The strongly connected components of a graph that is explored on demand, each vertex once. */
export class Components<V> {
  private readonly next: (vertex: V) => V[];
  private readonly found = new Map<V, ReadonlySet<V>>();

  constructor(next: (vertex: V) => V[]) {
    this.next = next;
  }

  /** A vertex, and all that are in a cycle with it. */
  of(vertex: V): ReadonlySet<V> {
    if (!this.found.has(vertex)) this.explore(vertex);
    return this.found.get(vertex)!;
  }

  /** Gabow's path-based algorithm, with no recursion, since a chain of imports may be long. */
  private explore(start: V): void {
    const open: V[] = [];
    const places = new Map<V, number>();
    /** Where in `open` each component that may still grow begins. */
    const bounds: number[] = [];
    const path: { place: number; rest: V[] }[] = [];
    const enter = (vertex: V): void => {
      const place = open.push(vertex) - 1;
      places.set(vertex, place);
      bounds.push(place);
      path.push({ place, rest: this.next(vertex) });
    };
    for (enter(start); path.length > 0;) {
      const { place, rest } = path.at(-1)!;
      const vertex = rest.pop();
      if (vertex === undefined) {
        path.pop();
        if (bounds.at(-1) !== place) continue;
        const component = new Set(open.splice(bounds.pop()!));
        for (const member of component) this.found.set(member, component);
      } else if (!this.found.has(vertex)) {
        if (!places.has(vertex)) enter(vertex);
        else while (bounds.at(-1)! > places.get(vertex)!) bounds.pop();
      }
    }
  }
}
