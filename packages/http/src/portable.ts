// The part of the internal entry that loads no `node:` module, for adapters that run anywhere.
export {
  Declarations,
  declaredBy,
  dependenciesOf,
  warnOfAdapter,
  type Declaration,
} from './declarations.js';
export {
  adapterMissing,
  callMethod,
  disguise,
  isDependencies,
  methodOf,
  Offered,
  toDependency,
  toFailure,
  type Dependencies,
  type Injected,
  type MethodsOf,
} from './injection.js';
export { readSettings, type RequestScopeOptions, type Settings } from './options.js';
export { onQueuedClosed } from './queued.js';
export { ABORT_SIGNAL, RequestScope, type Stage, type Timers } from './request-scope.js';
export { WeakList } from './weak-list.js';
