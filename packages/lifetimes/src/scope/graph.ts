// What this package knows of the dependency graph: core's services, and what they took later.
import type { Owner } from '../lifetime.js';

export type Disposer = (instance: never) => unknown;

/** A node of the graph that orders disposal: a service, or the nested scopes opened for one. */
export interface GraphNode {
  /** Only a service has a name. */
  readonly name?: string;
  /** The dependencies that it is given as it is made. */
  readonly needs: readonly GraphNode[];
  /** All that a singleton needs belongs to the container. */
  readonly isSingleton?: boolean;
}

/** A service, as far as the owner of its instances has to know it. */
export interface ServiceNode extends GraphNode {
  readonly id: number;
  /** True if it is known never to return an object that existed before. */
  readonly makesNew: boolean;
  /** Its `dispose` option. */
  readonly dispose: Disposer | false | undefined;
  /** Whether it is injected with its `Scope`, through which it may fetch anything. */
  readonly takesScope: boolean;
  /** Set if the container has an observer. Returns the disposer to call in place of the given one. */
  readonly observeDisposal: ((disposer: Disposer, owner: Owner) => Disposer) | undefined;
}

type Edges = Map<GraphNode, Set<GraphNode>>;

/**
 * The dependencies that services took after they were made, in one scope. An edge through a `lazy`,
 * `factory` or `owned` is certain. A scope cannot tell who calls its `get`, so those edges are guesses.
 * It grows with the graph, not with the number of calls.
 */
export class LateEdges {
  /** False while newest first is sure to be the right order of disposal. */
  mayReorder = false;
  /** Whether a singleton has an edge here, as through `current`. */
  hasSingleton = false;
  /** The services that were injected with this scope and are finished, numbered from the oldest. */
  scopeUsers: Map<GraphNode, number> | undefined = undefined;
  /** For each service that was fetched with `get`, how many of those users there were by then. */
  private fetched: Map<GraphNode, number> | undefined = undefined;
  /** Most requests that have a certain edge have one, and a Map would cost more than all else in them. */
  private firstFrom: GraphNode | undefined = undefined;
  private firstTo: GraphNode | undefined = undefined;
  private certain: Edges | undefined = undefined;
  private guessed: Edges | undefined = undefined;

  get hasGuesses(): boolean {
    return (this.guessed ?? this.fetched) !== undefined;
  }

  /** True if the edge was not recorded before. */
  add(from: GraphNode, to: GraphNode, isCertain: boolean): boolean {
    if (isCertain && this.firstFrom === undefined) {
      this.firstFrom = from;
      this.firstTo = to;
    } else {
      if (isCertain && from === this.firstFrom && to === this.firstTo) return false;
      const edges = isCertain
        ? (this.certain ??= new Map() as Edges)
        : (this.guessed ??= new Map() as Edges);
      const targets = edges.get(from);
      if (targets?.has(to)) return false;
      edges.set(from, (targets ?? new Set<GraphNode>()).add(to));
    }
    this.mayReorder ||= isCertain;
    this.hasSingleton ||= from.isSingleton === true;
    return true;
  }

  addScopeUser(service: GraphNode): void {
    const users = (this.scopeUsers ??= new Map<GraphNode, number>());
    if (!users.has(service)) users.set(service, users.size);
  }

  /** Guesses an edge from each user of the scope so far. True if any was not recorded before. */
  addFetch(to: GraphNode): boolean {
    const count = this.scopeUsers?.size ?? 0;
    if ((this.fetched?.get(to) ?? 0) === count) return false;
    (this.fetched ??= new Map()).set(to, count);
    return (this.mayReorder = true);
  }

  certainFrom(from: GraphNode): GraphNode[] {
    return [
      ...(from === this.firstFrom ? [this.firstTo!] : []),
      ...(this.certain?.get(from) ?? []),
    ];
  }

  /** Ordering asks this of each user, so it takes time for each pair of a user and a fetched service. */
  guessedFrom(from: GraphNode): GraphNode[] {
    const targets = [...(this.guessed?.get(from) ?? [])];
    const number = this.scopeUsers?.get(from);
    if (number !== undefined)
      this.fetched?.forEach((count, to) => count > number && targets.push(to));
    return targets;
  }
}
