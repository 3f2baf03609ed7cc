import type { Source } from '../storage/source.js';
import { rootStateOf, type Store } from '../storage/store.js';
import { messageOf } from './disposer.js';

/** What a disposer threw, and whose it was. */
export interface Failure {
  readonly error: unknown;
  readonly source: Source;
}

export function failureOf(store: Store, source: Source, error: unknown): Failure {
  rootStateOf(store).blameDisposer(error, source);
  return { error, source };
}

/** How many messages are quoted. Of the other failures, only the services are named. */
const QUOTED = 3;

export function disposalError(failures: readonly Failure[]): AggregateError {
  const count = failures.length === 1 ? 'A disposer' : `${failures.length} disposers`;
  const parts = failures
    .slice(0, QUOTED)
    .map(({ error, source }) => `${messageOf(error)} (in ${source.name})`);
  const others = new Set(failures.slice(QUOTED).map(({ source }) => source.name));
  if (others.size > 0) parts.push(`more in ${[...others].join(', ')}`);
  return new AggregateError(
    failures.map(({ error }) => error),
    `${count} failed: ${parts.join('; ')}`,
  );
}
