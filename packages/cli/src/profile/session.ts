// Builds, starts and disposes a container under observation.
import type { Container, ContainerBuilder, Problem } from '@tenon-di/core';
import { groupBy, labelsOf, linksOf, reachable, type Graph } from '../graph.js';
import type { Phase, Profile } from './profile.js';
import { roundMs, Timeline } from './timeline.js';
import type { Watchdog } from './watchdog.js';

/** How long after a limit the container's own timeout has had its say. */
const GRACE_MS = 100;
/** And how long after it the thread counts as blocked. */
const BLOCKED_MS = 500;
export const MAX_TIMEOUT_MS = 2 ** 31 - 1 - BLOCKED_MS;

export class Session {
  private readonly timeoutMs: number;
  private readonly watchdog: Watchdog;
  private readonly began = performance.now();
  private loadMs = 0;
  private buildMs = 0;
  private start = new Timeline('create');
  private isStarting = true;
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
      // A start that fails disposes the container itself.
      observe: (event) =>
        (container.disposed || (event.hook && event.type === 'dispose')
          ? this.beginDisposal()
          : (this.disposal ?? this.start)
        ).begin(event),
      onError: (error) => (this.disposal ?? this.start).fault('failed', error),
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
    await new Promise<void>((resolve) => {
      this.stopWaiting = resolve;
      void this.startAndDispose(container).then(resolve);
    });
    clearTimeout(this.timer);
    this.watchdog(undefined);
    this.disposal?.end();
  }

  /** Ends the running phase, which the container's own timeout has not. */
  giveUp(reason: string): void {
    const phase = this.disposal ?? this.start;
    phase.fault('timedOut', reason);
    phase.end();
    if (this.isStarting && this.disposal) this.start.abandon();
    this.stopWaiting();
  }

  toProfile(graph: Graph): Profile {
    const outgoing = groupBy(linksOf(graph), 'from');
    const below = new Map<string, Set<string>>();
    const needs = (service: string, other: string): boolean => {
      if (!below.has(service)) below.set(service, reachable(service, outgoing, 'to'));
      return below.get(service)!.has(other);
    };
    const { loadMs, buildMs } = this;
    const dispose = this.disposal?.toPhase((service, other) => needs(other, service));
    const labels = labelsOf(graph);
    const labelled = (phase: Phase): Phase => ({
      ...phase,
      spans: phase.spans.map((span) => {
        const label = labels.get(span.service) ?? span.service;
        return label === span.service ? span : { ...span, label };
      }),
    });
    const start = labelled(this.start.toPhase(needs));
    return { loadMs, buildMs, start, ...(dispose && { dispose: labelled(dispose) }) };
  }

  private async startAndDispose(container: Container): Promise<void> {
    const { timeoutMs } = this;
    this.restartClock();
    this.start = new Timeline('create');
    try {
      await container.start({ timeoutMs });
    } catch (error) {
      const isLate = (error as { code?: unknown } | undefined)?.code === 'TIMED_OUT';
      this.start.fault(isLate ? 'timedOut' : 'failed', isLate ? (error as Error).message : error);
      return this.start.end();
    } finally {
      this.isStarting = false;
    }
    const disposal = this.beginDisposal();
    await container.dispose({ timeoutMs }).catch((error) => disposal.fault('failed', error));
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
