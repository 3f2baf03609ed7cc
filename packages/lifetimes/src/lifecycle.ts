// The life of a container, from `start()` to its last disposer.
import { AsyncCreation } from './creation/creation.js';
import { awaitCleanUp } from './creation/failure.js';
import { LongLived, Retirable } from './creation/long-lived.js';
import { disposal, scopeForDiscarded } from './disposal/disposal.js';
import { toArray, toList } from './disposal/order.js';
import { close, Patience, Run } from './disposal/run.js';
import { messageOf, TenonError } from './errors.js';
import { HookRunner, type Hooks } from './hooks.js';
import type { GraphNode, ServiceNode } from './scope/graph.js';
import {
  containerStateOf,
  disposedError,
  entryOf,
  report,
  type DisposableEntry,
  type Store,
} from './scope/store.js';
import { asEntry } from './scope/tree.js';
import {
  Deadline,
  disposeWithin,
  pendingIn,
  stopWaiting,
  type Pending,
  type TimeLimit,
} from './time-limits.js';

/**
 * A container goes through these in order, and never back.
 *
 * - `running`: from `build()` on. `start()` may be called.
 * - `stopping`: `SHUTDOWN_SIGNAL` has aborted, and the `@OnStop` hooks run. All still works, so that servers can finish their requests.
 * - `disposing`: adapters refuse new requests. It waits for those hooks and for holds, and then calls its disposers.
 */
export type Phase = 'running' | 'stopping' | 'disposing';

/** The servers of a container, as a shutdown needs them. */
export interface Servers {
  /** Closes each connection as it turns idle, and resolves when none is left. */
  drain(): Promise<unknown>;
  /** Stops accepting. Each promise is for one server or app, with its close hooks. */
  close(): Promise<unknown>[];
  /** Destroys the connections that are still open. True if there were any. */
  cut(): boolean;
}

export class Lifecycle {
  phase: Phase = 'running';
  private readonly container: Store;
  /** Each scope has a signal of its own, so that the listeners of a request go when it does. */
  private readonly signals = new Map<Store, AbortController>();
  /** The clean-up after a failed start, which every call that failed waits for. */
  private abandoning: Promise<void> | undefined = undefined;
  private hooks: HookRunner | undefined = undefined;
  private failedStart: { readonly error: unknown } | undefined = undefined;
  /** Set during `shutDown`: disposes once the connections have closed, without waiting for close hooks. */
  disposeWhenDrained: (() => Promise<void>) | undefined = undefined;

  constructor(container: Store) {
    this.container = container;
  }

  setHooks(hooks: Hooks): void {
    if (hooks.starts.length + hooks.stops.length > 0) this.hooks = new HookRunner(hooks);
  }

  /** The `SHUTDOWN_SIGNAL` of a scope. For a tenant's services, the tenant's end is a shutdown too. */
  signalOf(asker: Store): AbortSignal {
    const longLived = LongLived.of(asker);
    const retirable = longLived instanceof Retirable ? longLived : undefined;
    const store = retirable?.store ?? asker;
    const known = this.signals.get(store);
    if (known !== undefined) return known.signal;

    const aborter = new AbortController();
    // Node warns of a leak from eleven listeners on. Other runtimes have no such function, and no need.
    globalThis.process?.getBuiltinModule?.('events').setMaxListeners(0, aborter.signal);
    this.signals.set(store, aborter);
    if (retirable) retirable.stopping = aborter;
    disposal.onEnd(store, () => {
      this.signals.delete(store);
      if (retirable) aborter.abort();
    });
    if (this.phase !== 'running') aborter.abort();
    return aborter.signal;
  }

  /**
   * Runs the steps one after the other, and then the start hooks. If one fails, or time runs out, the container is disposed.
   * `lose` gets a failure that comes after that. `hooked` is the service whose start hook is running.
   */
  async start(
    steps: readonly (() => Promise<unknown>)[],
    lose: (error: unknown) => void,
    timeoutMs: number | undefined,
    timedOut: (pending: Pending, hooked: GraphNode | undefined) => Error,
  ): Promise<void> {
    const { container, hooks } = this;
    const checkOpen = (): void => {
      if (this.phase === 'disposing') throw disposedError(this.container, 'start');
    };
    const runAll = async (): Promise<void> => {
      for (const step of steps) await step().then(checkOpen);
      await hooks?.start(() => this.phase === 'running').then(checkOpen);
    };
    if (this.failedStart !== undefined) throw startedBefore(this.failedStart.error);
    checkOpen();
    const deadline = new Deadline(timeoutMs);
    try {
      await new Promise<void>((resolve, reject) => {
        let fail: (error: unknown) => void = reject;
        deadline.at(1, () => {
          fail = lose;
          reject(timedOut(pendingIn(container), hooks?.running?.service));
          hooks?.giveUp();
        });
        runAll().then(resolve, (error) => fail(error));
      }).finally(deadline.cancel);
    } catch (error) {
      // A disposal that the app began goes on at its own pace.
      if (this.beginDisposing()) {
        this.failedStart = { error };
        this.abandoning = awaitCleanUp(container, error, abandonAfterHooks(container));
      }
      await this.abandoning;
      throw error;
    }
  }

  dispose(limit?: TimeLimit): Promise<void> {
    this.beginDisposing();
    return disposeWithin(this.container, limit);
  }

  /**
   * Lets the servers finish their requests, and then disposes. Resolves to what went wrong.
   *
   * `spentMs` of `timeoutMs` have passed already. At 80% of the time that is left, connections are cut, and the
   * disposal no longer waits for holds. If close hooks could not start before that, they get until 90%. At 100%, it
   * stops waiting for disposers too.
   */
  async shutDown(
    servers: Servers,
    timeoutMs: number | undefined,
    spentMs: number,
  ): Promise<unknown[]> {
    const deadline = new Deadline(timeoutMs && Math.max(timeoutMs - spentMs, 0));
    const after = (part: number): Promise<false> =>
      new Promise((resolve) => deadline.at(part, () => resolve(false)));
    const [timeToCut, timeToDispose, timeIsUp] = [after(0.8), after(0.9), after(1)];

    const failures: unknown[] = [];
    let fail = (error: unknown): void => void failures.push(error);
    let disposing: Promise<void> | undefined;
    const dispose = (): Promise<void> => (disposing ??= this.dispose().catch(fail));

    const drained = servers.drain();
    const closed = Promise.all(servers.close().map((each) => each.catch((error) => fail(error))));
    const mayDispose = new Promise((resolve) => {
      this.disposeWhenDrained = () => drained.then(resolve).then(dispose);
      void closed.then(() => drained).then(resolve);
    });
    const finished = Promise.all([mayDispose.then(dispose), closed]).then(() => true);
    this.stop();

    if (!(await Promise.race([finished, timeToCut]))) {
      if (servers.cut()) await Promise.race([mayDispose, timeToDispose]);
      void dispose();
      Run.of(this.container)!.hurry(Patience.DisposersOnly);
      if (!(await Promise.race([finished, timeIsUp]))) {
        const { disposers } = await new Promise<Pending>((tell) =>
          stopWaiting(this.container, tell),
        );
        await dispose();
        fail(shutdownTimedOut(disposers, timeoutMs!));
      }
    }
    deadline.cancel();
    // The caller has had its answer.
    fail = (error) => report(this.container, error);
    return failures;
  }

  /** Without hooks there is no work to stop early, and `SHUTDOWN_SIGNAL` waits for the disposal. */
  stopIfHooked(): void {
    if (this.hooks !== undefined) this.stop();
  }

  private stop(): void {
    if (this.phase !== 'running') return;
    this.phase = 'stopping';
    // Before the signal, whose listener may call `dispose()`, which has to find the hooks to wait for.
    const stopping = this.hooks?.stop(this.container);
    if (stopping) containerStateOf(this.container).stopping = stopping;
    for (const aborter of [...this.signals.values()]) aborter.abort();
    // Its errors are kept for the container's disposal.
    stopping?.startAhead();
  }

  /** False if it had begun already, perhaps by a listener of the signal. */
  private beginDisposing(): boolean {
    this.stop();
    const isFirst = this.phase !== 'disposing';
    this.phase = 'disposing';
    return isFirst;
  }
}

function startedBefore(cause: unknown): TenonError {
  const message =
    `Cannot start: an earlier start() failed, which disposed the container: ${messageOf(cause)}\n` +
    'Fix: to try again, build() a new container.';
  return Object.assign(new TenonError('SCOPE_DISPOSED', message), { cause });
}

function shutdownTimedOut(disposers: readonly GraphNode[], timeoutMs: number): TenonError {
  const names = [...new Set(disposers.map(({ name }) => name!))];
  const late = `had not finished when the shutdown's ${timeoutMs} ms were over.`;
  const message =
    names.length === 0
      ? `A hook of the app's close() ${late}`
      : `A disposer ${late} It gave up on ${names.join(', ')}.`;
  return new TenonError('TIMED_OUT', message, names.slice(0, 1));
}

/** Resolves when what can be disposed at once has been. The app may call `dispose()` while the hooks run. */
async function abandonAfterHooks(container: Store): Promise<void> {
  const stopping = containerStateOf(container).stopping as Run | undefined;
  if (stopping !== undefined) await stopping.finished();
  return Run.of(container)?.finished() ?? abandon(container, stopping);
}

/**
 * Disposes a container whose start failed, without waiting for holds. What a creation
 * still works with is disposed after that has finished, and the caller does not wait for it.
 */
function abandon(container: Store, stopping: Run | undefined): Promise<void> {
  const creations = AsyncCreation.openIn(container).filter(({ isAtWork }) => isAtWork);
  const isInUse = usedBy(creations, container);
  const all = toArray(close(container));
  const unused = scopeForDiscarded(
    container,
    all.filter((entry) => !isInUse(entry)),
  );
  const arrivals = creations.map(({ promise, service }) =>
    entryOf(undefined, () => Promise.allSettled([promise!]), service),
  );
  const run = Run.begin(container, toList([asEntry(unused), ...arrivals, ...all.filter(isInUse)]));
  if (stopping !== undefined) run.continuing(stopping);
  run.hurry(Patience.DisposersOnly);
  run.startDetached();
  Run.of(unused)!.startDetached();
  return Run.of(unused)!.finished();
}

function usedBy(creations: AsyncCreation[], container: Store): (entry: DisposableEntry) => boolean {
  const used = new Set<GraphNode>(creations.map(({ service }) => service));
  const late = container.extras!.lateEdges;
  for (const node of used) {
    for (const below of [...node.needs, ...(late?.certainFrom(node) ?? [])]) used.add(below);
  }
  // The graph does not show what a creation uses in a scope of its own, or through its `Scope`.
  const mayBeAnything =
    creations.some(({ store }) => store !== container) ||
    [...used].some((node) => (node as Partial<ServiceNode>).takesScope);
  return ({ node }) => mayBeAnything || used.has(node!);
}
