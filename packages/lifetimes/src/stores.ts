import { toScopeName } from './arguments.js';
import { abandon } from './creation/abandon.js';
import { Fetches } from './creation/fetches.js';
import { openContainer } from './creation/long-lived.js';
import { cutShort, unfinishedIn } from './creation/unfinished.js';
import { KeyedStores } from './keyed/keyed-scopes.js';
import { disposedError, isDisposed, report, type Store } from './storage/store.js';
import { nest } from './storage/tree.js';

function openScope(parent: Store, options: { name?: string } | undefined): Store {
  const store = nest(parent, options === undefined ? options : toScopeName(options));
  if (parent.fetches !== undefined) Fetches.of(parent)!.caller?.visit(store);
  return store;
}

export const stores = {
  openContainer,
  openScope,
  KeyedStores,
  abandon,
  cutShort,
  unfinishedIn,
  isDisposed,
  disposedError,
  report,
};
