// The servers of one container. They shut down as one, since the first to finish would otherwise
// dispose the container under the others.
import { setImmediate } from 'node:timers/promises';
import { disposal, stores, type Store } from '@tenon-di/core/internal';
import type { Host } from './host.js';
import { runShutdown } from './sequence.js';
import { Signals } from './signals.js';

/** How many connections wait for a Node server to accept them, at most and by default. */
const BACKLOG = 511;

/** Those whose shutdown has not begun. */
const running = new WeakMap<Store, Service>();

export function serviceOf(container: Store): Service {
  if (!running.has(container)) running.set(container, new Service(container));
  return running.get(container)!;
}

class Service {
  private readonly container: Store;
  private readonly hosts: Host[] = [];
  private readonly signals = new Signals(() => this.onSignal());
  private timeoutMs = 0;
  private outcome: Promise<void> | undefined = undefined;

  constructor(container: Store) {
    this.container = container;
    // The app may close by itself, which leaves nothing for a signal to do.
    disposal.onEnd(container, () => {
      const connections = this.hosts.flatMap((host) => host.connections);
      const isServing = connections.some(({ isListening, size }) => isListening || size > 0);
      if (this.outcome === undefined && !isServing) this.signals.ignore();
    });
  }

  add(host: Host, signals: Iterable<NodeJS.Signals>, timeoutMs = Infinity): void {
    this.hosts.push(host);
    this.timeoutMs = Math.max(this.timeoutMs, timeoutMs);
    for (const signal of signals) this.signals.add(signal);
  }

  readonly shutDown = (): Promise<void> => {
    if (this.outcome !== undefined) return this.outcome;
    running.delete(this.container);
    let start!: (failures: Promise<unknown[]>) => void;
    // It exists before the start, at which a listener of SHUTDOWN_SIGNAL may ask for it.
    this.outcome = new Promise<unknown[]>((resolve) => (start = resolve))
      .finally(() => this.signals.ignore())
      .then(throwAny);
    const timeoutMs = this.timeoutMs === Infinity ? undefined : this.timeoutMs;
    start(runShutdown(this.hosts, this.container, timeoutMs));
    return this.outcome;
  };

  private onSignal(): void {
    // A shutdown that was called for gives its failure to its caller.
    if (this.outcome !== undefined) return;
    this.acceptWaiting()
      .then(this.shutDown)
      .catch((error: unknown) => {
        process.exitCode = 1;
        stores.report(this.container, error);
      });
  }

  /** Closing a server resets the connections that wait. It accepts one in each turn of the loop. */
  private async acceptWaiting(): Promise<void> {
    const accepted = (): number =>
      this.hosts.flatMap((host) => host.connections).reduce((sum, each) => sum + each.accepted, 0);
    await setImmediate();
    for (let turn = 0, before = -1; turn < BACKLOG && before !== accepted(); turn++) {
      before = accepted();
      await setImmediate();
    }
  }
}

function throwAny(failures: readonly unknown[]): void {
  if (failures.length === 1) throw failures[0];
  if (failures.length > 1)
    throw new AggregateError(failures, `The shutdown failed: ${failures.map(String).join('; ')}`);
}
