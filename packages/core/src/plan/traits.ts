import { singleton } from '@tenon-di/lifetimes';
import { lifetimes } from '@tenon-di/lifetimes/internal';
import type { Batch } from './batch.js';
import { carriesArguments, passesThrough, staysInScope } from './plan.js';
import { Tracer, type Quality } from './tracer.js';

export const REACHES_ARGUMENT: Quality = {
  isEnd: (service) => service.recipe === 'argument',
  passes: carriesArguments,
};

/** What resolution has to know of each service about the graph below it. */
export class Traits {
  /** It is async, or something that it is made with is. */
  readonly async = new Tracer({
    isEnd: (service) => service.isAsync,
    passes: (edge) => edge.immediate,
  });

  /** Making it may take an async creation even after `start()`. */
  readonly asyncAgain = new Tracer({
    isEnd: (service) => service.isAsync && service.lifetime !== singleton,
    passes: (edge) => edge.immediate && edge.from.lifetime !== singleton,
  });

  /** Its creation has to wait: the async instances in it cannot all be made beforehand. */
  readonly awaited = new Tracer({
    isEnd: (service) =>
      service.isAsync ||
      service.edges.some(
        (edge) => edge.immediate && passesThrough(edge, 'owned') && this.asyncAgain.has(edge.to),
      ) ||
      (service.hasOptionalRecord &&
        service.edges.some(
          (edge) => edge.immediate && passesThrough(edge, 'optional') && this.async.has(edge.to),
        )),
    passes: (edge) => edge.immediate && !lifetimes.isSteady(edge.to.lifetime),
  });

  /** Making it involves an instance that is shared within one resolution. */
  readonly perResolution = new Tracer({
    isEnd: (service) => service.lifetime.sharing === 'resolution',
    passes: (edge) => edge.immediate && staysInScope(edge),
  });

  /** It is an argument, or is made with one that comes from its own caller. */
  readonly argument = new Tracer(REACHES_ARGUMENT);

  extend(batch: Batch): void {
    this.async.extend(batch);
    if (this.async.any) {
      this.asyncAgain.extend(batch);
      this.awaited.extend(batch);
    }
    this.perResolution.extend(batch);
    this.argument.extend(batch);
  }
}
