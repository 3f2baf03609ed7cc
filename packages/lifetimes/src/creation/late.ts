// What has to be recorded when a service gets a dependency other than by plain injection: through its
// `Scope`, a `lazy`, a `factory`, a `current` or an `owned`.
import { disposal } from '../disposal/disposal.js';
import { Run } from '../disposal/run.js';
import { newCache } from '../scope/cache.js';
import type { GraphNode } from '../scope/graph.js';
import { borrow } from '../scope/ownership-index.js';
import { extrasOf, lateEdgesOf, newStore, type Store } from '../scope/store.js';
import { addLateEdge, nest } from '../scope/tree.js';
import {
  Creation,
  withoutRollback,
  type ResolutionContext,
  type Resolve,
  type Supplied,
} from './creation.js';
import { awaitCleanUp, Rollback } from './failure.js';
import { Fetches } from './fetches.js';
import { LongLived } from './long-lived.js';

/**
 * The context for one call of `get`, a `lazy` or a `factory`. `context` is the one that injected that:
 * if it is used before its consumer is finished, what it makes is a part of that consumer.
 */
function contextForCall(
  isShared: boolean,
  context: ResolutionContext | undefined,
  supplied: Supplied | undefined,
): ResolutionContext {
  const rollback = context?.rollback?.isOpen ? context.rollback : undefined;
  const creation = context?.creation?.isOpen ? context.creation : undefined;
  return { cache: isShared ? newCache() : undefined, rollback, creation, supplied };
}

/** Tells disposal of a late dependency. With no `consumer`, it was asked of the scope itself. */
function noteLateUse(
  store: Store,
  context: ResolutionContext | undefined,
  consumer: GraphNode | undefined,
  used: GraphNode,
): void {
  if (context?.rollback !== undefined) context.rollback.hasLateParts = true;
  if (consumer === undefined) Fetches.of(store)?.note(used, true);
  else addLateEdge(store, consumer, used, true);
}

/** The long-lived owner whose instance something is being made for, or in a scope of. */
function longLivedFor(store: Store, context: ResolutionContext | undefined): LongLived | undefined {
  const longLived = LongLived.of(store);
  return context?.rollback?.store === store || longLived?.store !== store ? longLived : undefined;
}

/** What a `lazy` makes for a long-lived instance lives as long, so it gets the same protection. */
function resolveLazily(
  store: Store,
  context: ResolutionContext | undefined,
  resolve: Resolve,
): unknown {
  const longLived = longLivedFor(store, context);
  if (longLived === undefined) return resolve(store, context);
  const rollback = new Rollback(store);
  const inner = { cache: undefined, rollback, creation: context?.creation, supplied: undefined };
  try {
    const value = longLived.needsAmbientSwitch
      ? longLived.enter(resolve, store, inner)
      : resolve(store, inner);
    rollback.succeed(context?.rollback);
    return value;
  } catch (error) {
    void rollback.fail();
    throw error;
  }
}

/** One `owned` dependency. */
export interface OwnedSite {
  readonly consumer: GraphNode | undefined;
  /** Stands for its scopes in the order of disposal. */
  readonly node: GraphNode;
  /** A job is opened by a call, and is its caller's to end. Any other lives as its consumer does. */
  readonly isJob: boolean;
}

function openOwned(store: Store, context: ResolutionContext | undefined, site: OwnedSite): Store {
  const { consumer, node, isJob } = site;
  // A service that opens a job as it is made may end that in its disposer, so no tenant waits for it.
  // It may do so through the factory of another service of its scope.
  const isOfConsumer =
    !isJob ||
    (context?.creation ?? context?.rollback) !== undefined ||
    Creation.current?.store === store;
  const nested = isOfConsumer ? newStore(store, undefined) : nest(store, undefined);
  if (isJob) context?.jobs?.push(nested);
  if (!isJob) extrasOf(nested).longLived = longLivedFor(store, context);
  if (consumer !== undefined || store.fetches !== undefined) {
    extrasOf(nested).node = node;
    // Stores further out know what the consumer needs, and have none of these scopes to dispose.
    if (consumer !== undefined) lateEdgesOf(store).add(consumer, node, true);
    else Fetches.of(store)!.note(node, true);
  }
  return nested;
}

/** The new scope shares no instance with the resolution around it, which may outlive it. */
const contextInside = (
  isShared: boolean,
  outer: ResolutionContext | undefined,
): ResolutionContext => contextForCall(isShared, withoutRollback(outer?.creation), outer?.supplied);

/** All that is in the scope has been made, and its consumer gets `handle`, the `Owned`. */
function giveToConsumer(
  nested: Store,
  context: ResolutionContext | undefined,
  handle: unknown,
): void {
  const store = nested.parent!;
  if (context?.rollback?.store === store) context.rollback.addScope(nested);
  if (LongLived.of(nested) !== undefined) borrow(nested, handle);
  if (context?.creation !== undefined) context.creation.visit(nested, handle);
  else Fetches.of(store)?.opened(nested, handle);
}

/** Ends an `owned` whose graph failed. Creations that still run are waited for, but not by the caller. */
function failOwned(nested: Store, error: unknown): Promise<void> {
  const isBusy = nested.holds > 0;
  disposal.end(nested);
  const run = Run.of(nested);
  return awaitCleanUp(nested, error, isBusy || run?.done ? undefined : run?.finished());
}

/** A `current` resolves in `store`, whose objects its consumer may return as its own. Returns the context. */
function enterCurrent(
  store: Store,
  context: ResolutionContext | undefined,
): ResolutionContext | undefined {
  const creation = context?.creation;
  if (!creation?.isOpen) return undefined;
  creation.visit(store);
  return withoutRollback(creation);
}

export const deferred = { contextForCall, noteUse: noteLateUse, resolveLazily, enterCurrent };
export const ownedScopes = { open: openOwned, contextInside, giveToConsumer, fail: failOwned };
