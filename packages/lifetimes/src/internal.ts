// The entry for Tenon's own packages, which pin this package's exact version. Not a public API.
export {
  ASYNC_DISPOSE,
  DISPOSE,
  disposerOf,
  viaAsyncDispose,
  viaDispose,
  viaMethod,
  isThenable,
  type Disposer,
  type Source,
} from './disposal/disposer.js';
export { invalidArgument, toDelay, toScopeName } from './arguments.js';
export { isSteady, toLifetime } from './managers/built-in.js';
export { KeyedStores } from './managers/keyed-scopes.js';
export {
  getScoped,
  Provider,
  readCell,
  retaining,
  type Guard,
  type MakeAsync,
  type Resolve,
} from './managers/provider.js';
export { fill, READY, type Box, type Cell, type InstanceCache } from './storage/cache.js';
export { Fault, type FaultKind } from './storage/fault.js';
export { adopt, canOwn, disposeNow, refusal } from './storage/ownership.js';
export { Keeper, Resolution } from './storage/resolution.js';
export { Store } from './storage/store.js';
export type { Possession } from './disposal/disposer.js';
