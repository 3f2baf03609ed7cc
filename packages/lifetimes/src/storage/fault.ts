import type { Source } from '../disposal/disposer.js';

export type FaultKind =
  'async' | 'circular' | 'disposed' | 'no-owner' | 'unowned-transient' | 'value-missing';

/**
 * A failure deep in a resolution. It never reaches users: the call that began the resolution
 * turns it into a `TenonError` with a path, so that resolving keeps no path as it goes.
 */
export class Fault {
  readonly kind: FaultKind;
  readonly source: Source;

  constructor(kind: FaultKind, source: Source) {
    this.kind = kind;
    this.source = source;
  }
}
