import type { Batch } from './batch.js';
import type { Edge, Service } from './plan.js';

/** The way from a service to one that has some quality. */
export interface Trail {
  readonly end: Service;
  /** The next step; `undefined` at the end. */
  readonly edge: Edge | undefined;
}

export interface Quality {
  readonly isEnd: (service: Service) => boolean;
  /** Whether the quality of `edge.to` passes to `edge.from`. */
  passes(edge: Edge): boolean;
  /** Where several ends are in reach, the first in this order is taken. */
  readonly compare?: (a: Service, b: Service) => number;
}

/** Finds the services that reach a quality, walking each edge once, backwards from the ends. */
export class Tracer {
  private readonly quality: Quality;
  private readonly trails = new WeakMap<Service, Trail>();
  /** False while no service has the quality, as in most graphs for most qualities. */
  any = false;

  constructor(quality: Quality) {
    this.quality = quality;
  }

  extend(batch: Batch): void {
    const { quality, trails } = this;
    const starts = this.any
      ? [...batch.edgesTo.keys()].filter((service) => trails.has(service))
      : [];
    for (const service of batch.services.filter(quality.isEnd)) {
      trails.set(service, { end: service, edge: undefined });
      starts.push(service);
      this.any = true;
    }
    const { compare } = quality;
    if (compare) starts.sort((a, b) => compare(trails.get(a)!.end, trails.get(b)!.end));

    for (const start of starts) {
      const { end } = trails.get(start)!;
      const reached = [start];
      for (const service of reached) {
        for (const edge of batch.edgesTo.get(service) ?? []) {
          if (trails.has(edge.from) || !quality.passes(edge)) continue;
          trails.set(edge.from, { end, edge });
          reached.push(edge.from);
        }
      }
    }
  }

  has(service: Service): boolean {
    return this.any && this.trails.has(service);
  }

  endOf(service: Service): Service | undefined {
    return this.any ? this.trails.get(service)?.end : undefined;
  }

  /** From `service` to its end, both included. */
  pathFrom(service: Service): Service[] {
    const path = [service];
    for (let at = this.trails.get(service)?.edge; at; at = this.trails.get(at.to)?.edge)
      path.push(at.to);
    return path;
  }
}
