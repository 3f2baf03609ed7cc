export { scopedTo, TenonError } from '@tenon-di/lifetimes';
export type { ErrorCode, Lifetime } from '@tenon-di/lifetimes';
export { ContainerBuilder } from './container/builder.js';
export type { Container, KeyedScopes } from './container/container.js';
export { interceptor, withoutInterceptors, type Call } from './features/interceptors.js';
export { marked, marker, OnStart, OnStop, type Marked } from './features/marks.js';
export {
  all,
  asyncFactory,
  CONSUMER,
  factory,
  forwardRef,
  lazy,
  NAME,
  optional,
  owned,
  record,
  SHUTDOWN_SIGNAL,
} from './keys/forms.js';
export { argument, scopeValue, token } from './keys/key.js';
export { anyNamed, named } from './keys/named.js';
export { Scope } from './keys/scope.js';
export type {
  Dependency,
  Form,
  Key,
  Lazy,
  Owned,
  Resolved,
  ScopeValue,
  Token,
} from './keys/types.js';
export { Init, Inject, Injectable, type InjectableOptions } from './metadata/decorators.js';
export type { GraphDescription } from './plan/description.js';
export type { Provider } from './registration/providers.js';
export type { Problem } from './verification/finding.js';
export { VerificationError } from './verification/verification-error.js';
