// The entry for Tenon's own packages, which pin this package's exact version. Not a public API.
export {
  disposal,
  holds,
  invalidArgument,
  isThenable,
  scopeValues,
  shutdown,
  stores,
  toDelay,
  type Store,
} from '@tenon-di/lifetimes/internal';
export { definitions, UnknownClasses } from './metadata/definitions.js';
export { getSoon, storeOf } from './container/hosting.js';
export { warnAbout } from './container/outside-warnings.js';
export { ambient } from './keys/ambient-slot.js';
export { tuning } from './resolution/entry.js';
export {
  brokenGraphOf,
  listProblems,
  type BrokenGraph,
} from './verification/verification-error.js';
export { muteDefaultWarnings } from './verification/warnings.js';
export type {
  AbstractClass,
  Argument,
  Class,
  DependenciesFor,
  Family,
  Name,
  NoInfer,
} from './keys/types.js';
