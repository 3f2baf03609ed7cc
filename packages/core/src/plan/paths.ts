import type { Edge, Plan, Service } from './plan.js';

/** The shortest ways into a graph from some starting points. */
export class Paths {
  private readonly before = new Map<Service, Service | undefined>();

  private readonly follows: ((edge: Edge) => boolean) | undefined;

  /** With `follows`, only by the edges that it accepts. */
  constructor(follows?: (edge: Edge) => boolean) {
    this.follows = follows;
  }

  /** Nearest first. */
  get reached(): Service[] {
    return [...this.before.keys()];
  }

  /** Adds what `starts` reach and nothing reached before; with a `goal`, only as far as that. */
  explore(starts: readonly Service[], goal?: Service): this {
    const queue = starts.filter((start) => !this.before.has(start));
    for (const start of queue) this.before.set(start, undefined);
    for (const service of queue) {
      if (goal !== undefined && this.reaches(goal)) break;
      for (const edge of service.edges) {
        const { to } = edge;
        if (this.before.has(to) || this.follows?.(edge) === false) continue;
        this.before.set(to, service);
        queue.push(to);
      }
    }
    return this;
  }

  reaches(service: Service): boolean {
    return this.before.has(service);
  }

  /** From a starting point to `service`; only `service`, if none reaches it. */
  to(service: Service): Service[] {
    const path: Service[] = [];
    for (let at: Service | undefined = service; at; at = this.before.get(at)) path.push(at);
    return path.reverse();
  }
}

const isImmediate = ({ immediate }: Edge): boolean => immediate;

/** The way by which `asker`, in resolving `targets`, comes to make `goal`. */
export function pathFrom(asker: Service, targets: readonly Service[], goal: Service): Service[] {
  return [asker, ...new Paths(isImmediate).explore(targets, goal).to(goal)];
}

const fromTops = new WeakMap<Plan, { size: number; paths: Paths }>();

/** The way to a service from one that nothing depends on, an eager one if there is such. */
export function pathFromTop(plan: Plan, goal: Service): Service[] {
  const { services } = plan;
  // Many disposers may fail at once, so the graph is walked once for all of them.
  if (fromTops.get(plan)?.size !== services.length) {
    const used = new Set(services.flatMap(({ edges }) => edges.map(({ to }) => to)));
    const tops = services.filter((service) => !used.has(service));
    const paths = new Paths().explore(tops.filter((top) => top.eager)).explore(tops);
    fromTops.set(plan, { size: services.length, paths });
  }
  return fromTops.get(plan)!.paths.to(goal);
}
