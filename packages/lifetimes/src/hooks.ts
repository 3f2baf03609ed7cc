// Runs a container's `@OnStart` and `@OnStop` methods.
import { scopeForDiscarded } from './disposal/disposal.js';
import { Run } from './disposal/run.js';
import type { GraphNode } from './scope/graph.js';
import { entryOf, report, type Store } from './scope/store.js';

export interface Hook {
  readonly service: GraphNode;
  /** Whether the service has been made. */
  exists(): boolean;
  call(): Promise<void>;
}

/** Each in the order of calling. */
export interface Hooks {
  readonly starts: readonly Hook[];
  readonly stops: readonly Hook[];
}

export class HookRunner {
  private readonly hooks: Hooks;
  private readonly calls = new Map<Hook, Promise<void>>();
  private readonly succeeded = new Set<Hook>();
  /** The start hook that is under way. */
  running: Hook | undefined = undefined;
  /** `start()` calls this when its time is up. From then on, nothing waits for that hook. */
  giveUp!: () => void;
  private readonly givenUp = new Promise<void>((resolve) => (this.giveUp = resolve));

  constructor(hooks: Hooks) {
    this.hooks = hooks;
  }

  /** Awaits each start hook in turn, for as long as `mayBegin` says so. None is ever called twice. */
  async start(mayBegin: () => boolean): Promise<void> {
    for (const hook of this.hooks.starts) {
      if (!this.calls.has(hook) && mayBegin()) this.call(hook);
      await this.calls.get(hook);
    }
  }

  private call(hook: Hook): void {
    let begin!: (call: Promise<void>) => void;
    // It is known before it is called, since it may itself begin a shutdown.
    const call = new Promise<void>((resolve) => (begin = resolve)).then(
      () => void this.succeeded.add(hook),
    );
    this.calls.set(
      hook,
      call.finally(() => (this.running = undefined)),
    );
    this.running = hook;
    begin(hook.call());
  }

  /**
   * A run that calls the stop hooks, once a running start hook is over. They are the disposers of a scope
   * of their own, which gives them the failures and the time limits of disposers.
   */
  stop(container: Store): Run {
    const { running, hooks } = this;
    // If it fails, its error is for the caller of `start()`.
    const over = running && this.calls.get(running)!.catch(() => {});
    const stopIfStarted = (hook: Hook): Promise<void> | undefined =>
      hooks.starts.every((start) => start.service !== hook.service || this.succeeded.has(start))
        ? hook.call()
        : undefined;
    const stop = (hook: Hook): Promise<void> | undefined => {
      if (!hook.exists()) return undefined;
      if (hook.service !== this.running?.service) return stopIfStarted(hook);
      // Its start was given up on. If that succeeds after all, the work that it began still has to stop.
      over!.then(() => stopIfStarted(hook)).catch((error: unknown) => report(container, error));
      return undefined;
    };
    const stops = hooks.stops.map((hook) => entryOf(undefined, () => stop(hook), hook.service));
    if (running)
      stops.unshift(entryOf(undefined, () => Promise.race([over, this.givenUp]), running.service));
    return Run.of(scopeForDiscarded(container, stops))!;
  }
}
