export { TenonError, type ErrorCode } from './errors.js';
export type {
  Lifetime,
  LifetimeManager,
  LifetimeOption,
  ManagedService,
  Owner,
  PrivateOwner,
} from './lifetime.js';
export { perResolution, scoped, scopedTo, singleton, transient } from './built-in.js';
