// The entry for Tenon's own adapters, which pin this package's exact version. Not a public API.
export { ambientScopeFor } from './ambient.js';
export {
  adapterMissing,
  callMethod,
  declare,
  declaredBy,
  toDependency,
  type Dependencies,
  type Injected,
  type MethodsOf,
} from './injection.js';
export { readSettings, type Settings } from './options.js';
export { isShuttingDown, refuse, RequestScope } from './request-scope.js';
