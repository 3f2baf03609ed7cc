// The entry for Tenon's own adapters, which pin this package's exact version. Not a public API.
export { FetchScope, refusal } from './fetch-scope.js';
export { isBytes } from './buffered.js';
export { readFetchSettings, type FetchOptions } from './options.js';
export { waitForEnd, type ExecutionContext } from './wait-until.js';
export { TIMERS } from './timers.js';
