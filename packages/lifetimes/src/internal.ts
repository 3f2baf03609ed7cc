// The entry for Tenon's own packages, which pin this package's exact version. Not a public API.

// A scope's state.
export { stores } from './stores.js';
export { holds } from './storage/holds.js';
export { scopeValues, type ValueMaker } from './storage/scope-values.js';
export { disposal } from './disposal/disposal.js';
export { shutdown } from './disposal/shutdown.js';
export type { Store } from './storage/store.js';

// The steps of making an instance.
export { cells } from './creation/cells.js';
export { rows } from './creation/row-steps.js';
export { Sharing, type MakeAsync } from './creation/sharing.js';
export { ownership } from './creation/ownership.js';
export { handles, type OwnedSite } from './creation/handles.js';
export { Fault, type FaultKind } from './creation/fault.js';
export type { AsyncCreation, Box } from './creation/async-creation.js';
export type { GivenUp } from './creation/unfinished.js';
export type { Resolution, Resolve, Supplied } from './creation/creation.js';
export type { Disposer, Maker, Source } from './storage/source.js';

// What users pass in.
export { lifetimes } from './built-in.js';
export { invalidArgument, toDelay } from './arguments.js';
export { isThenable } from './disposal/disposer.js';
