// What `container.start()` makes. The container's `Lifecycle` keeps the time, and cleans up after a failure.
import { singleton, type TenonError } from '@tenon-di/lifetimes';
import type { GraphNode, Pending } from '@tenon-di/lifetimes/internal';
import { hasHooks } from '../plan/marks.js';
import type { Service } from '../plan/plan.js';
import type { Entries } from '../resolution/entries.js';
import { allOf, lose, markHeard } from '../resolution/failures.js';
import { toError, toProblem } from '../verification/finding.js';
import { namesOf, pathTo, timeoutIn } from './options.js';

export async function start(entries: Entries, options: unknown): Promise<void> {
  const { engine } = entries;
  const { container, lifecycle, plan, traits } = engine;
  const timeoutMs = timeoutIn(entries, 'start', options);
  const awaited = plan.services.filter(
    (service) => service.lifetime === singleton && traits.awaited.has(service),
  );
  const { defaultEager } = entries.verifier.registry.settings;
  const eager = plan.services.filter(
    (service) =>
      service.eager ||
      hasHooks(service) ||
      (defaultEager && service.isSingleton && !service.blueprint.isLazy),
  );
  const independent = eager.filter((service) => !traits.async.has(service));
  // As a collection of one, so that a promise does not adopt a singleton that has a `then`.
  const create = (service: Service): Promise<unknown> =>
    entries.forStart({ kind: 'all', items: [service] }).enterAsync(container);
  const steps = [[...awaited, ...independent], eager].map(
    (services) => () => allOf(container, services.map(create)),
  );
  engine.failedInStart ??= new Map();
  try {
    await lifecycle.start(
      steps,
      (error) => lose(container, error),
      timeoutMs,
      (pending, hooked) => timedOut(entries, timeoutMs!, pending, hooked),
    );
  } catch (error) {
    throw markHeard(error);
  } finally {
    engine.failedInStart = undefined;
  }
}

function timedOut(
  entries: Entries,
  timeoutMs: number,
  { atWork, blocked }: Pending,
  hooked: GraphNode | undefined,
): TenonError {
  const unfinished = hooked ? [hooked] : atWork.length > 0 ? atWork : blocked;
  const waiting =
    unfinished !== blocked && blocked.length > 0 ? ` Waiting for that: ${namesOf(blocked)}.` : '';
  return toError(
    toProblem({
      code: 'TIMED_OUT',
      cause: `start() gave up after ${timeoutMs} ms. Unfinished: ${hooked ? 'the @OnStart of ' : ''}${namesOf(unfinished) || 'the clean-up after a failure'}.${waiting}`,
      path: pathTo(entries, unfinished[0]),
      fix: 'give that work a time limit of its own, or raise timeoutMs. `tenon profile` shows where the time goes.',
    }),
  );
}
