// The entry for Tenon's own adapters, which pin this package's exact version. Not a public API.
export type { Stage } from './request-scope.js';
export { weakly } from './channels.js';
export { Declarations, declaredBy, dependenciesOf, type Declaration } from './declarations.js';
export { replaceInRoute } from './fastify-internals.js';
export {
  adapterMissing,
  callMethod,
  disguise,
  methodOf,
  toDependency,
  toFailure,
  type Dependencies,
  type Injected,
} from './injection.js';
export type { MethodsOf } from './injection.js';
export { Offered } from './injection.js';
export { readSettings, type Settings } from './options.js';
export { takesNoArguments, useOf, type Callable, type Use } from './parameters.js';
export { openRequestScope, refuse } from './node-request.js';
export type { RequestScope } from './request-scope.js';
export { WeakList } from './weak-list.js';
