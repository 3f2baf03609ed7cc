/** What went wrong. Codes are stable, and releases may add more; each has an entry in the manual. */
export type ErrorCode =
  | 'AMBIGUOUS_TYPE_ARGUMENTS'
  | 'ARGUMENT_MISSING'
  | 'ASYNC_REQUIRED'
  | 'CAPTIVE_DEPENDENCY'
  | 'CIRCULAR_DEPENDENCY'
  | 'DISPOSER_UNCLEAR'
  | 'DUPLICATE_REGISTRATION'
  | 'ERASED_TYPE'
  | 'FOREIGN_DECORATOR'
  | 'INTERCEPTOR_MISSING'
  | 'INVALID_ARGUMENT'
  | 'INVALID_GRAPH'
  | 'INVALID_REGISTRATION'
  | 'LIFETIME_NOT_INHERITED'
  | 'LIFETIME_UNSTATED'
  | 'MISSING_DEPENDENCY'
  | 'MISSING_METADATA'
  | 'NOT_EXPORTED'
  | 'SCOPE_DISPOSED'
  | 'SCOPE_REQUIRED'
  | 'SCOPE_VALUE_CONFLICT'
  | 'SCOPE_VALUE_MISSING'
  | 'SECOND_INSTANCE'
  | 'TIMED_OUT'
  | 'TOO_DEEP'
  | 'TRANSIENT_PILE_UP'
  | 'UNKNOWN_SCOPE'
  | 'UNUSED_REPLACEMENT';

/** Every error of Tenon's own. What a constructor or factory throws is never wrapped in one. */
export class TenonError extends Error {
  /** What went wrong. Test this, and not the message, which may be reworded. */
  readonly code: ErrorCode;
  /** The names of the services that lead to the fault, outermost first. */
  readonly path: readonly string[];

  constructor(code: ErrorCode, message: string, path: readonly string[] = []) {
    super(message);
    this.code = code;
    this.path = path;
  }

  static {
    this.prototype.name = 'TenonError';
  }
}

export const invalidArgument = (message: string, path?: readonly string[]): TenonError =>
  new TenonError('INVALID_ARGUMENT', message, path);

export function messageOf(error: unknown): string {
  const message = typeof error === 'string' ? error : (error as Error | undefined)?.message;
  return typeof message === 'string' ? message : 'no message';
}
