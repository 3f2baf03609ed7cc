// Hooks, also those of the compiler package and on any thread, tell where they overrule Node,
// and where the plugin's imports close a cycle.
import { BroadcastChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';

export const REDIRECTS = 'tenon.redirects';
export const CYCLES = 'tenon.cycles';

export interface Redirect {
  readonly importer: string;
  /** The file that is loaded for an import, and the one that Node has for it. */
  readonly read: string;
  readonly byNode: string;
}

/** `ask` is Node's own resolution, which throws if it finds nothing. */
export function tellRedirect(importer: string, read: string, ask: () => string): void {
  const channel = new BroadcastChannel(REDIRECTS);
  try {
    channel.postMessage({ importer, read, byNode: ask() });
  } catch {
    // Then there is no other file.
  }
  channel.close();
}

/** Starts to listen. The result is called once the modules are loaded. */
export function record<Message>(topic: string): () => Message[] {
  const heard: Message[] = [];
  const channel = new BroadcastChannel(topic);
  channel.onmessage = (event) => heard.push((event as { data: Message }).data);
  channel.unref();
  return () => {
    for (let next; (next = receiveMessageOnPort(channel as unknown as MessagePort));)
      heard.push(next.message as Message);
    channel.close();
    return heard;
  };
}
