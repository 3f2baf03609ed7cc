// The servers of one container. They shut down as one, since the first to finish would otherwise
// dispose the container under the others.
import { disposal, stores, type Store } from '@tenon-di/core/internal';
import type { Host } from './host.js';
import { runShutdown } from './sequence.js';

/** Those whose shutdown has not begun. */
const running = new WeakMap<Store, Service>();

export function serviceOf(container: Store): Service {
  if (!running.has(container)) running.set(container, new Service(container));
  return running.get(container)!;
}

class Service {
  private readonly container: Store;
  private readonly hosts: Host[] = [];
  private readonly signals = new Set<string>();
  private timeoutMs = 0;
  private outcome: Promise<void> | undefined = undefined;

  constructor(container: Store) {
    this.container = container;
    // The app may close by itself, which leaves nothing for a signal to do.
    disposal.onEnd(container, () => {
      const connections = this.hosts.flatMap((host) => host.connections);
      const isServing = connections.some(({ isListening, size }) => isListening || size > 0);
      if (this.outcome === undefined && !isServing) this.ignoreSignals();
    });
  }

  add(host: Host, signals: Iterable<string>, timeoutMs = Infinity): void {
    this.hosts.push(host);
    this.timeoutMs = Math.max(this.timeoutMs, timeoutMs);
    for (const signal of signals) {
      if (!this.signals.has(signal)) process.on(signal, this.onSignal);
      this.signals.add(signal);
    }
  }

  readonly shutDown = (): Promise<void> => {
    if (this.outcome !== undefined) return this.outcome;
    running.delete(this.container);
    let start!: (failures: Promise<unknown[]>) => void;
    // It exists before the start, at which a listener of SHUTDOWN_SIGNAL may ask for it.
    this.outcome = new Promise<unknown[]>((resolve) => (start = resolve))
      .finally(() => this.ignoreSignals())
      .then(throwAny);
    const timeoutMs = this.timeoutMs === Infinity ? undefined : this.timeoutMs;
    start(runShutdown(this.hosts, this.container, timeoutMs));
    return this.outcome;
  };

  private readonly onSignal = (): void => {
    this.ignoreSignals();
    // A shutdown that was called for gives its failure to its caller.
    if (this.outcome !== undefined) return;
    this.shutDown().catch((error: unknown) => {
      process.exitCode = 1;
      stores.report(this.container, error);
    });
  };

  private ignoreSignals(): void {
    for (const signal of this.signals) process.off(signal, this.onSignal);
    this.signals.clear();
  }
}

function throwAny(failures: readonly unknown[]): void {
  if (failures.length === 1) throw failures[0];
  if (failures.length > 1)
    throw new AggregateError(failures, `The shutdown failed: ${failures.map(String).join('; ')}`);
}
