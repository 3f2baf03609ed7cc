// A pipelined response of Node that is still queued has no socket, and is not told when that closes.

interface Closing {
  once(event: 'close', listener: () => void): unknown;
}

/** Calls back when such a response closes, or the socket that it waits for. */
export function onQueuedClosed(socket: Closing, response: Closing, closed: () => void): void {
  const waiting = waitingOn(socket);
  waiting.push(closed);
  response.once('close', () => {
    // They close in order, so this is nearly always the first.
    if (waiting[0] === closed) waiting.shift();
    else if (waiting.includes(closed)) waiting.splice(waiting.indexOf(closed), 1);
    closed();
  });
}

const queued = new WeakMap<Closing, (() => void)[]>();

/** The callbacks for when a socket closes. It gets one listener, however many responses wait. */
function waitingOn(socket: Closing): (() => void)[] {
  const known = queued.get(socket);
  if (known !== undefined) return known;
  const waiting: (() => void)[] = [];
  queued.set(socket, waiting);
  socket.once('close', () => waiting.splice(0).forEach((callback) => callback()));
  return waiting;
}
