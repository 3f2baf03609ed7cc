// Tells a container's services that it is shutting down, while they can still finish their work.
import { rootStateOf, type Store } from '../storage/store.js';

export function announce(container: Store): void {
  const root = rootStateOf(container);
  root.isShuttingDown = true;
  for (const aborter of [...root.listening.values()]) aborter.abort();
}
