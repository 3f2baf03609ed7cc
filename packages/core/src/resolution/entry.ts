import {
  beginWork,
  deferred,
  disposal,
  endWork,
  Fault,
  isDisposed,
  noteFetch,
} from '@tenon-di/lifetimes/internal';
import { pathFrom, pathFromTop } from '../plan/paths.js';
import { involves, isSupplied, servicesIn, type Need, type Service } from '../plan/plan.js';
import { frontierOf, isReadyAfterFrontier, linkAsync } from './async-closures.js';
import { isMadeOnce, singletonOf } from './closures.js';
import type {
  Box,
  Engine,
  EntryPoint,
  ResolutionContext,
  Resolve,
  ResolveAsync,
  Store,
  Supplied,
} from './engine.js';
import { explainFault, isStackOverflow, markHeard, roomLeft, signCreation } from './failures.js';
import type { Frontier } from './frontier.js';
import { linkUntilHot } from './hot.js';
import type { Site } from './site.js';

const { MAX_REENTRIES } = Fault;

function opensScopes(need: Need): boolean {
  if (need.kind === 'all' || need.kind === 'record') return need.items.some(opensScopes);
  return need.kind === 'ifSupplied' ? opensScopes(need.inner) : need.kind === 'owned';
}

function endJobs(context: ResolutionContext | undefined): void {
  for (const job of context?.jobs?.reverse() ?? []) disposal.end(job);
}

/** Where a resolution starts. It switches to generated code when hot, and gives faults their path. */
export class Entry implements EntryPoint {
  /** Set once `value` is the answer for every scope, for good. */
  private constant = false;
  private value: unknown = undefined;
  private body: Resolve | undefined = undefined;
  private depth = 0;
  private readonly sharesResolution: boolean;
  private readonly opensSeveralJobs: boolean;
  /** `undefined` if nothing below it is async. */
  private readonly frontier: Frontier | undefined;
  /** For one that the synchronous body cannot finish, even once the frontier exists. */
  private asyncBody: ResolveAsync | undefined | false = undefined;
  private services: Service[] | undefined = undefined;
  /** While a stack overflow unwinds through calls of this entry: the room at the innermost. */
  private overflow: { error: unknown; room: number } | undefined = undefined;
  private readonly engine: Engine;
  private readonly need: Need;
  private readonly site: Site;

  constructor(engine: Engine, need: Need, site: Site) {
    const { perResolution, async } = engine.traits;
    this.engine = engine;
    this.need = need;
    this.site = site;
    this.sharesResolution = perResolution.any && involves(need, perResolution);
    this.opensSeveralJobs = site.isCall && need.kind !== 'owned' && opensScopes(need);
    this.frontier = involves(need, async) ? frontierOf(engine, need, site) : undefined;
  }

  enter(store: Store, context?: ResolutionContext, supplied?: Supplied): unknown {
    if (isDisposed(store)) throw this.failure('disposed');
    return this.constant === true
      ? this.value
      : this.resolve(store, this.contextFor(context, supplied));
  }

  private resolve(store: Store, own: ResolutionContext | undefined): unknown {
    if (this.depth >= MAX_REENTRIES) throw this.failure('circular');
    this.depth++;
    try {
      const value = this.body === undefined ? this.firstCall(store, own) : this.body(store, own);
      this.depth--;
      return value;
    } catch (error) {
      this.depth--;
      endJobs(own);
      throw this.explainThrown(error);
    }
  }

  /** Whether resolving might have to wait. It stops being so when `start()` has done the waiting. */
  waits(): boolean {
    return this.frontier?.mayWait === true;
  }

  enterAsync(store: Store, context?: ResolutionContext, supplied?: Supplied): Promise<unknown> {
    if (isDisposed(store) || !this.waits()) {
      return new Promise((resolve) => resolve(this.enter(store, context, supplied)));
    }
    return this.enterAndWait(store, context, supplied);
  }

  /** It awaits the frontier itself where it can. Through `linkAsync`, a request takes a tenth longer. */
  private async enterAndWait(
    store: Store,
    context?: ResolutionContext,
    supplied?: Supplied,
  ): Promise<unknown> {
    if (this.depth >= MAX_REENTRIES) throw this.failure('circular');
    const own = this.contextFor(context, supplied);
    const work = beginWork(store, this.targets);
    let made: unknown;
    try {
      made = this.begin(store, own);
      if (made instanceof Promise) made = await made;
      if (isDisposed(store)) throw this.failure('disposed');
    } catch (error) {
      endJobs(own);
      throw this.explain(error);
    } finally {
      endWork(work);
    }
    return this.asyncBody ? (made as Box).value : this.resolve(store, own);
  }

  private begin(store: Store, context: ResolutionContext | undefined): unknown {
    const { engine, need, site } = this;
    this.asyncBody ??= !isReadyAfterFrontier(engine, need) && linkAsync(engine, need, site);
    this.depth++;
    try {
      return this.asyncBody ? this.asyncBody(store, context) : this.frontier!.make(store);
    } finally {
      this.depth--;
    }
  }

  /** The context for a `get` on a scope that services have, and one of them may be calling. */
  noteFetch(store: Store): ResolutionContext | undefined {
    return noteFetch(store, this.targets, this.waits());
  }

  private get targets(): Service[] {
    return (this.services ??= servicesIn(this.need).filter((service) => !isSupplied(service)));
  }

  private contextFor(
    context?: ResolutionContext,
    supplied?: Supplied,
  ): ResolutionContext | undefined {
    const { sharesResolution } = this;
    if (this.opensSeveralJobs)
      return { ...deferred.contextForCall(sharesResolution, context, supplied), jobs: [] };
    return sharesResolution || context || supplied
      ? deferred.contextForCall(sharesResolution, context, supplied)
      : undefined;
  }

  /** Links on first use, so that a `lazy` in a cycle links nothing until it is used. */
  private firstCall(store: Store, context: ResolutionContext | undefined): unknown {
    const { engine, need, site } = this;
    if (isMadeOnce(need)) {
      this.value = singletonOf(engine, need);
      this.constant = true;
      return this.value;
    }
    this.body = linkUntilHot(engine, need, site, (hot) => (this.body = hot));
    return this.body(store, context);
  }

  /** An overflow is a cycle if calls of this entry, one inside the other, took most of the stack. */
  private explainThrown(error: unknown): unknown {
    if (!isStackOverflow(error)) return this.explain(error);
    const { overflow } = this;
    const innermost = overflow?.error === error ? overflow!.room : roomLeft();
    this.overflow = this.depth > 0 ? { error, room: innermost } : undefined;
    if (this.depth > 0 || 2 * innermost >= roomLeft()) return error;
    return Object.assign(this.failure('circular') as Error, { cause: error });
  }

  private failure(kind: 'disposed' | 'circular'): unknown {
    const target: Service = servicesIn(this.need)[0] ?? this.site.service;
    return this.explain(new Fault(kind, target));
  }

  private explain(error: unknown): unknown {
    const { service, isStart } = this.site;
    if (!isStart) {
      markHeard(error);
      // The app's own code has the error now, and may try again.
      this.engine.failedInStart?.clear();
    }
    if (error instanceof Fault) return explainFault(error, service, servicesIn(this.need));
    signCreation(error, (culprit) =>
      isStart ? pathFromTop(this.engine.plan, culprit) : pathFrom(service, this.targets, culprit),
    );
    return error;
  }
}
