// The entry for Tenon's own packages, which pin this package's exact version. Not a public API.
export {
  checkOptions,
  invalidArgument,
  isThenable,
  oneLine,
  rejectFor,
  toDelay,
  type OptionTypes,
  type Servers,
} from '@tenon-di/lifetimes/internal';
export { definitions, UnknownClasses } from './metadata/definitions.js';
export { hintAtAmbient, problemsOf, reportTo } from './container/handlers.js';
export { Host, Lease } from './container/lease.js';
export { isAsyncFunction, isNative, sourceOf } from './keys/classes.js';
export { nameOf } from './keys/key.js';
export { registryFor } from './keys/names.js';
export { injectableOf } from './metadata/injectable.js';
export { shared } from './keys/shared.js';
export { flatten, inside, splitAtCommas, tokenize, type Token } from './source/tokens.js';
export type { Severity } from './verification/finding.js';
export { ambient } from './keys/shared.js';
export { tuning } from './resolution/hot.js';
export {
  brokenGraphOf,
  dryRunOf,
  listProblems,
  type BrokenGraph,
} from './verification/verification-error.js';
export { muteDefaultWarnings } from './verification/policy.js';
export type {
  AbstractClass,
  Argument,
  Class,
  DependenciesFor,
  Family,
  Name,
  NoInfer,
} from './keys/types.js';
