// The entry for Tenon's own adapters, which pin this package's exact version. Not a public API.
export type { Stage } from './activity.js';
export { ambientScopeFor } from './ambient.js';
export { Declarations, declaredBy, problemsOf, type Declaration } from './declarations.js';
export {
  adapterMissing,
  callMethod,
  disguise,
  lengthOfMethod,
  toDependency,
  type Dependencies,
  type Injected,
} from './injection.js';
export type { MethodsOf } from './methods.js';
export { readSettings, type Settings } from './options.js';
export { takesAnyArguments, takesNoArguments, type Callable } from './parameters.js';
export { privateKey } from './private-key.js';
export { isShuttingDown, refuse, RequestScope } from './request-scope.js';
export { disposeInShutdown } from './shutdown/sequence.js';
export { WeakList } from './weak-list.js';
