import type { Owner } from '../lifetime.js';

export type Disposer = (instance: never) => unknown;

/** A node of the graph that orders disposal: a service, or the nested scopes opened for one. */
export interface Source {
  /** A service has one. */
  readonly name?: string;
  /** What it is given as it is made. */
  readonly needs: readonly Source[];
  /** Then all that it needs is the container's. */
  readonly isSingleton?: boolean;
}

/** A service, as far as its instances' owner has to know it. */
export interface Maker extends Source {
  /** One bit of a small integer, which few other services have. */
  readonly bit: number;
  /** True if it is known never to give an object that was there before. */
  readonly makesNew: boolean;
  /** Its `dispose` option. */
  readonly dispose: Disposer | false | undefined;
  /** Whether it is given its scope, through which it may fetch anything. */
  readonly takesScope: boolean;
  /** Set if the disposal of its instances is observed. Gives the disposer to call in place of theirs. */
  readonly observeDisposal: ((disposer: Disposer, owner: Owner) => Disposer) | undefined;
}

export const isObject = (value: unknown): value is object =>
  typeof value === 'object' ? value !== null : typeof value === 'function';
