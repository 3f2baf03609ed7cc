import type { Source } from '../storage/source.js';

export type FaultKind =
  'async' | 'circular' | 'disposed' | 'no-owner' | 'unowned-transient' | 'value-missing';

/**
 * A failure deep in a resolution. It never reaches users: the call that began the resolution
 * turns it into a `TenonError` with a path, so that resolving keeps no path as it goes.
 */
export class Fault {
  /** A constructor may use its own factory, as a tree's does, but this deep it is taken for a cycle. */
  static readonly MAX_REENTRIES = 200;

  readonly kind: FaultKind;
  readonly source: Source;
  /** The disposal of an instance that was refused, for a caller who can wait. */
  readonly cleanUp: Promise<void> | undefined;

  constructor(kind: FaultKind, source: Source, cleanUp?: Promise<void>) {
    this.kind = kind;
    this.source = source;
    this.cleanUp = cleanUp;
  }
}
