// Tells a container's services that it is shutting down, while they can still finish their work.
import { extrasOf, type Store } from '../storage/store.js';

export function announce(container: Store): void {
  const extras = extrasOf(container);
  const listening = [...(extras.listening?.values() ?? [])];
  extras.isShuttingDown = true;
  for (const aborter of listening) aborter.abort();
}
