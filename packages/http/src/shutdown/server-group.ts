// The servers of one container. They shut down as one, since the first to finish would otherwise
// dispose the container under the others.
import { setImmediate } from 'node:timers/promises';
import type { Host, Servers } from '@tenon-di/core/internal';
import type { Connections } from './connections.js';
import type { Watched } from './server.js';
import { Signals } from './signals.js';

/** How many connections wait for a Node server to accept them, at most and by default. */
const BACKLOG = 511;

/** Those whose shutdown has not begun. */
const running = new WeakMap<object, ServerGroup>();

export function groupOf(host: Host): ServerGroup {
  if (!running.has(host.container)) running.set(host.container, new ServerGroup(host));
  return running.get(host.container)!;
}

class ServerGroup implements Servers {
  private readonly host: Host;
  private readonly servers: Watched[] = [];
  private readonly signals = new Signals(() => this.onSignal());
  private timeoutMs = 0;
  private delayMs = 0;
  private isSignalled = false;
  private outcome: Promise<void> | undefined = undefined;

  constructor(host: Host) {
    this.host = host;
    Object.defineProperty(this.shutDown, 'requested', {
      get: () => this.isSignalled || this.outcome !== undefined,
    });
    // The app may close by itself, which leaves nothing for a signal to do.
    host.onEnd(() => {
      const isServing = this.connections.some(({ isListening, size }) => isListening || size > 0);
      if (this.outcome === undefined && !isServing) this.signals.ignore();
    });
  }

  add(
    server: Watched,
    signals: Iterable<NodeJS.Signals>,
    timeoutMs = Infinity,
    delayMs: number,
  ): void {
    this.delayMs = Math.max(this.delayMs, delayMs);
    this.servers.push(server);
    this.timeoutMs = Math.max(this.timeoutMs, timeoutMs);
    for (const signal of signals) this.signals.add(signal);
  }

  readonly shutDown = (): Promise<void> => this.begin(0);

  /** `spentMs` have passed since the signal. */
  private begin(spentMs: number): Promise<void> {
    if (this.outcome !== undefined) return this.outcome;
    running.delete(this.host.container);
    let start!: (failures: Promise<unknown[]>) => void;
    // It exists before the start, at which a listener of SHUTDOWN_SIGNAL may ask for it.
    this.outcome = new Promise<unknown[]>((resolve) => (start = resolve))
      .finally(() => {
        for (const each of this.connections) each.forget();
        this.signals.ignore();
      })
      .then(throwAny);
    const { host, delayMs } = this;
    const timeoutMs = this.timeoutMs === Infinity ? undefined : this.timeoutMs;
    const shutDown = (): void => start(host.shutDown(this, timeoutMs, spentMs + delayMs));
    if (delayMs > 0) setTimeout(shutDown, delayMs);
    else shutDown();
    return this.outcome;
  }

  drain(): Promise<unknown> {
    // A turn later, so that the last request has heard of its connection's end.
    return Promise.all(this.connections.map((each) => each.drain())).then(() => setImmediate());
  }

  close(): Promise<unknown>[] {
    return this.servers.map((server) => server.close());
  }

  cut(): boolean {
    const wereOpen = this.connections.some(({ size }) => size > 0);
    for (const each of this.connections) each.cut();
    return wereOpen;
  }

  private get connections(): Connections[] {
    return this.servers.flatMap((server) => server.connections);
  }

  private onSignal(): void {
    this.isSignalled = true;
    // A shutdown that was called for gives its failure to its caller.
    if (this.outcome !== undefined) return;
    this.acceptWaiting()
      .then((spentMs) => this.begin(spentMs))
      .catch((error: unknown) => {
        process.exitCode = 1;
        this.host.report(error);
      });
  }

  /**
   * Closing a server resets the connections that wait. It accepts one in each turn of the loop. New ones
   * may keep coming, so this has a tenth of the time, and a second at most. Returns the time that it took.
   */
  private async acceptWaiting(): Promise<number> {
    if (this.delayMs > 0) return 0;
    const accepted = (): number => this.connections.reduce((sum, each) => sum + each.accepted, 0);
    const began = performance.now();
    const spentMs = (): number => Math.floor(performance.now() - began);
    await setImmediate();
    for (let turn = 0, before = -1; turn < BACKLOG && before !== accepted(); turn++) {
      if (spentMs() > Math.min(this.timeoutMs / 10, 1000)) break;
      before = accepted();
      await setImmediate();
    }
    return spentMs();
  }
}

function throwAny(failures: readonly unknown[]): void {
  if (failures.length === 1) throw failures[0];
  if (failures.length > 1)
    throw new AggregateError(failures, `The shutdown failed: ${failures.map(String).join('; ')}`);
}
