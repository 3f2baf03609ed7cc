import {
  Fault,
  Resolution,
  retaining,
  type Box,
  type Resolve,
  type Store,
} from '@tenon-di/lifetimes/internal';
import type { Need, Service } from '../plan/plan.js';
import { isMadeOnce } from './closures.js';
import { generate } from './codegen.js';
import { explainFault } from './failures.js';
import { frontier } from './frontier.js';
import { involves, servicesIn, type EntryPoint, type Runtime, type Site } from './runtime.js';

/** Generating costs about as much as this many calls save. Tenon's tests set it to 0. */
export const tuning = { callsBeforeCodegen: 200 };

/** A constructor may use its own factory, as a tree's does, but this deep it is taken for a cycle. */
const MAX_REENTRIES = 200;

const isStackOverflow = (error: unknown): boolean =>
  /call stack size|too much recursion/.test(String((error as Error | undefined)?.message));

/** Where a resolution starts. It switches to generated code when hot, and gives faults their path. */
export class Entry implements EntryPoint {
  /** Set once `value` is the answer for every scope, for good. */
  private constant = false;
  private value: unknown = undefined;
  private body: Resolve | undefined = undefined;
  private depth = 0;
  private readonly sharesResolution: boolean;
  private mayWait: boolean;
  private asyncBody: Resolve<Promise<Box>> | undefined = undefined;
  private readonly runtime: Runtime;
  private readonly need: Need;
  private readonly site: Site;

  constructor(runtime: Runtime, need: Need, site: Site) {
    const { perResolution, async } = runtime.traits;
    this.runtime = runtime;
    this.need = need;
    this.site = site;
    this.sharesResolution = involves(need, perResolution);
    this.mayWait = involves(need, async);
  }

  enter(store: Store, resolution?: Resolution): unknown {
    if (store.disposed) throw this.failure('disposed');
    if (this.constant) return this.value;
    if (this.depth >= MAX_REENTRIES) throw this.failure('circular');
    this.depth++;
    try {
      const shared = resolution ?? this.newResolution();
      const value =
        this.body === undefined ? this.firstCall(store, shared) : this.body(store, shared);
      this.depth--;
      return value;
    } catch (error) {
      if (--this.depth > 0 && isStackOverflow(error)) throw this.failure('circular');
      throw this.explain(error);
    }
  }

  /** Whether resolving might have to wait. It stops being so when `start()` has done the waiting. */
  waits(): boolean {
    const { runtime } = this;
    this.mayWait &&= servicesIn(this.need).some(
      (service) =>
        runtime.traits.asyncAgain.has(service) || frontier(runtime, service, undefined).length > 0,
    );
    return this.mayWait;
  }

  enterAsync(store: Store): Promise<unknown> {
    if (store.disposed || !this.waits()) return this.enterNow(store);
    return retaining(store, () => this.enterAndWait(store));
  }

  private enterNow(store: Store): Promise<unknown> {
    return new Promise((resolve) => resolve(this.enter(store)));
  }

  private async enterAndWait(store: Store): Promise<unknown> {
    if (this.depth >= MAX_REENTRIES) throw this.failure('circular');
    try {
      this.asyncBody ??= this.runtime.linkAsync(this.need, this.site);
      this.depth++;
      const creation = this.asyncBody(store, this.newResolution());
      this.depth--;
      const { value } = await creation;
      if (store.disposed) throw this.failure('disposed');
      return value;
    } catch (error) {
      throw this.explain(error);
    }
  }

  private newResolution(): Resolution | undefined {
    return this.sharesResolution ? new Resolution() : undefined;
  }

  /** Links on first use, so that a `lazy` in a cycle links nothing until it is used. */
  private firstCall(store: Store, resolution: Resolution | undefined): unknown {
    const { runtime, need, site } = this;
    if (isMadeOnce(need)) {
      this.value = runtime.singleton(need);
      this.constant = true;
      return this.value;
    }
    const closures = runtime.link(need, site);
    this.body = runtime.codegen ? this.countingCalls(closures) : closures;
    return this.body(store, resolution);
  }

  private countingCalls(closures: Resolve): Resolve {
    let calls = 0;
    return (store, resolution) => {
      if (calls++ < tuning.callsBeforeCodegen) return closures(store, resolution);
      const code = generate(this.runtime, this.need, this.site);
      const resolve = code?.resolve ?? closures;
      // The first call makes the singletons, which code from the second can bind as constants.
      if (calls > 1 || code?.complete !== false) this.body = resolve;
      return resolve(store, resolution);
    };
  }

  private failure(kind: 'disposed' | 'circular'): unknown {
    const target: Service = servicesIn(this.need)[0] ?? this.site.service;
    return this.explain(new Fault(kind, target));
  }

  private explain(error: unknown): unknown {
    return error instanceof Fault
      ? explainFault(error, this.site.service, servicesIn(this.need))
      : error;
  }
}
