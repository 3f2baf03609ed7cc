// The entry for core, which pins this package's exact version. Not a public API.

// A scope's state.
export { addRow, EMPTY, FIRST_SLOT, layoutOf, MAKING, rowOf } from './scope/cache.js';
export type { Disposer, GraphNode, ServiceNode } from './scope/graph.js';
export { scopeValues, type ValueMaker } from './scope/scope-values.js';
export { disposedError, isDisposed, report, type Store } from './scope/store.js';
export { beginWork, endWork, isWithin, release, retain } from './scope/tree.js';

// The steps of making an instance.
export {
  AsyncCreation,
  type Box,
  type ResolutionContext,
  type Resolve,
  type Supplied,
} from './creation/creation.js';
export { awaitCleanUp, Fault, type FaultKind } from './creation/failure.js';
export { noteFetch, openScope } from './creation/fetches.js';
export { deferred, ownedScopes, type OwnedSite } from './creation/late.js';
export { ownership } from './creation/ownership.js';
export { Sharing, type MakeAsync } from './creation/sharing.js';

// How scopes and containers begin and end.
export { openContainer } from './creation/long-lived.js';
export { disposal } from './disposal/disposal.js';
export type { Hook, Hooks } from './hooks.js';
export { KeyedStores } from './keyed/keyed-scopes.js';
export { Lifecycle, type Servers } from './lifecycle.js';
export { disposeWithin, pendingIn, type Pending, type TimeLimit } from './time-limits.js';

// What users pass in.
export { lifetimes } from './built-in.js';
export { invalidArgument } from './errors.js';
export {
  checkOptions,
  isObject,
  isThenable,
  oneLine,
  rejectFor,
  show,
  toDelay,
  type OptionTypes,
  type Reject,
} from './values.js';
