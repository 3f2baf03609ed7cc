// Builds, starts and disposes a container under observation.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Container, ContainerBuilder, Problem } from '@tenon-di/core';
import { groupBy, labelsOf, linksOf, type Graph, type Link } from '../graph.js';
import { explainError } from '../loading/thrown.js';
import type { Evidence } from './chain.js';
import type { Phase, Profile } from './profile.js';
import { roundMs, Timeline } from './timeline.js';
import type { Watchdog } from './watchdog.js';

/** How long after a limit the container's own timeout has had its say. */
const GRACE_MS = 100;
/** And how long after it the thread counts as blocked. */
const BLOCKED_MS = 500;
export const MAX_TIMEOUT_MS = 2 ** 31 - 1 - BLOCKED_MS;
/** After a failed start, how long a factory that is still running has to finish and be disposed. */
const STRAGGLER_MS = 2000;
const POLL_MS = 20;

/** Follows the links of a service to their `end`, as far as the first services with a span. */
function waitsAlong(links: readonly Link[], end: 'from' | 'to'): Evidence['awaitedBy'] {
  const next = groupBy(links, end === 'to' ? 'from' : 'to');
  return (service, hasSpan) => {
    const found = new Set([service]);
    for (const each of found) {
      if (each !== service && hasSpan(each)) continue;
      for (const link of next.get(each) ?? []) found.add(link[end]);
    }
    return found;
  };
}

export class Session {
  private readonly timeoutMs: number;
  private readonly watchdog: Watchdog;
  private readonly began = performance.now();
  private loadMs = 0;
  private buildMs = 0;
  private start = new Timeline('create');
  private isStarting = true;
  private hasStarted = false;
  private disposal: Timeline | undefined;
  private timer: NodeJS.Timeout | undefined;
  private stopWaiting: () => void = () => {};

  constructor(timeoutMs: number, watchdog: Watchdog) {
    this.timeoutMs = timeoutMs;
    this.watchdog = watchdog;
  }

  build(builder: ContainerBuilder, runsHooks: boolean): Container {
    const loaded = performance.now();
    const container: Container = builder.build({
      // An older copy of Tenon has no such option, and no hooks.
      ...('exportOnly' in builder && { hooks: runsHooks }),
      observe: (event) => {
        // A start that fails disposes the container itself.
        const isEnding = container.disposed || (event.hook && event.type === 'dispose');
        const phase = isEnding ? this.beginDisposal() : (this.disposal ?? this.start);
        const ended = phase.begin(event);
        return (outcome) => {
          if (phase === this.start && (phase.hasEnded || container.disposed))
            this.beginDisposal().carryOver(event, outcome);
          else ended(outcome);
        };
      },
      onError: (error) => this.noteError(error),
      // The others are in the graph.
      onWarning: ({ code, message }: Problem) => {
        if (code === 'TIMED_OUT') this.disposal?.fault('timedOut', message);
      },
    });
    this.loadMs = roundMs(loaded - this.began);
    this.buildMs = roundMs(performance.now() - loaded);
    return container;
  }

  async run(container: Container): Promise<void> {
    // It would end the app, unless that listens. Here the clean-up still has to run.
    if (process.listenerCount('unhandledRejection') === 0)
      process.on('unhandledRejection', (cause) =>
        (this.disposal ?? this.start).fault(
          'failed',
          `Unhandled rejection: ${explainError(cause)}`,
        ),
      );
    await new Promise<void>((resolve) => {
      this.stopWaiting = resolve;
      void this.startAndDispose(container).then(resolve);
    });
    clearTimeout(this.timer);
    this.watchdog(undefined);
    this.disposal?.end();
  }

  /** Ends the running phase, which the container's own timeout has not. */
  giveUp(reason: string, isBlocked = false): void {
    const phase = this.disposal ?? this.start;
    phase.fault('timedOut', reason);
    if (isBlocked) phase.interrupt();
    else phase.end();
    if (this.isStarting && this.disposal) this.start.abandon();
    this.stopWaiting();
  }

  toProfile(graph: Graph): Profile {
    // `marked` makes nothing, so nothing waits for it.
    const links = linksOf(graph).filter(({ kind }) => kind !== 'marked');
    const { loadMs, buildMs } = this;
    const hasDisposal = this.hasStarted || !this.disposal?.isEmpty;
    const dispose = hasDisposal ? this.disposal?.toPhase(waitsAlong(links, 'from')) : undefined;
    const labels = labelsOf(graph);
    const labelled = (phase: Phase): Phase => ({
      ...phase,
      spans: phase.spans.map((span) => {
        const label = labels.get(span.service) ?? span.service;
        return label === span.service ? span : { ...span, label };
      }),
    });
    const start = labelled(this.start.toPhase(waitsAlong(links, 'to')));
    return { loadMs, buildMs, start, ...(dispose && { dispose: labelled(dispose) }) };
  }

  private async startAndDispose(container: Container): Promise<void> {
    const { timeoutMs } = this;
    this.restartClock();
    this.start = new Timeline('create');
    try {
      await container.start({ timeoutMs });
      this.hasStarted = true;
    } catch (error) {
      const isLate = (error as { code?: unknown } | undefined)?.code === 'TIMED_OUT';
      this.start.fault(isLate ? 'timedOut' : 'failed', isLate ? (error as Error).message : error);
      this.isStarting = false;
      return this.awaitCleanUp(container, isLate ? 0 : Math.min(STRAGGLER_MS, timeoutMs / 2));
    }
    this.isStarting = false;
    const disposal = this.beginDisposal();
    await container.dispose({ timeoutMs }).catch((error) => disposal.fault('failed', error));
  }

  /** Waits for the disposers that a failed start calls, but only `idleMs` for a factory, which may hang. */
  private async awaitCleanUp(container: Container, idleMs: number): Promise<void> {
    const disposal = this.beginDisposal();
    let isDone = false;
    void container
      .dispose()
      .catch((error) => this.noteError(error))
      .then(() => (isDone = true));
    while (!disposal.hasEnded) {
      await sleep(POLL_MS);
      const { idleSince } = disposal;
      if (idleSince !== undefined && (isDone || performance.now() - idleSince > idleMs))
        disposal.end(idleSince);
    }
  }

  /** Only a disposer fails the disposal of a failed start. */
  private noteError(error: unknown): void {
    const thrown = this.disposal?.thrown ?? [];
    const wrapped = error instanceof AggregateError ? (error.errors as unknown[]) : [];
    // This only tells that the error of a creation waits for a slow disposer.
    if (this.isStarting && wrapped.length === 1 && !thrown.includes(wrapped[0])) return;
    const isOfDisposal = this.hasStarted || thrown.length > 0;
    ((isOfDisposal && this.disposal) || this.start).fault('failed', error);
  }

  private beginDisposal(): Timeline {
    this.start.end();
    if (this.disposal === undefined) this.restartClock();
    return (this.disposal ??= new Timeline('dispose'));
  }

  private restartClock(): void {
    const { timeoutMs } = this;
    clearTimeout(this.timer);
    const giveUp = (): void => this.giveUp(`It had not finished after ${timeoutMs} ms.`);
    this.timer = setTimeout(giveUp, timeoutMs + GRACE_MS);
    this.watchdog(timeoutMs + BLOCKED_MS);
  }
}
