// The entry for Tenon's own adapters for Node, which pin this package's exact version. Not a public API.
export * from './portable.js';
export { weakly } from './channels.js';
export { replaceInRoute } from './fastify-internals.js';
export { openRequestScope, refuse } from './node-request.js';
export { takesError, takesNoArguments, useOf, type Callable, type Use } from './parameters.js';
