import type { Service } from './plan.js';

/** The shortest ways into a graph from some starting points. */
export class Paths {
  private readonly before = new Map<Service, Service | undefined>();

  /** Adds what `starts` reach and nothing reached before; with a `goal`, only as far as that. */
  explore(starts: readonly Service[], goal?: Service): this {
    const queue = starts.filter((start) => !this.before.has(start));
    for (const start of queue) this.before.set(start, undefined);
    for (const service of queue) {
      if (goal !== undefined && this.reaches(goal)) break;
      for (const { to } of service.edges) {
        if (this.before.has(to)) continue;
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
