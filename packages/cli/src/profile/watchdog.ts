// No timer fires while a service spins in a loop. Another thread can still interrupt it, as a
// debugger does. The session is in-process, and opens no port.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

const BARK = 'tenon.watchdog';

const THREAD = `
const { parentPort } = require('node:worker_threads');
let timer;
function interrupt() {
  const session = new (require('node:inspector').Session)();
  session.connectToMainThread();
  session.post('Runtime.evaluate', { expression: "globalThis[Symbol.for('${BARK}')]()" });
  session.disconnect();
}
parentPort.on('message', (ms) => {
  clearTimeout(timer);
  if (ms !== undefined) timer = setTimeout(interrupt, ms);
});
parentPort.postMessage('ready');`;

/** Sets the time after which it barks, in place of any before; `undefined` for never. */
export type Watchdog = (ms: number | undefined) => void;

/** `bark` runs on this thread, in the midst of whatever that is doing. */
export async function startWatchdog(bark: () => void): Promise<Watchdog> {
  Object.defineProperty(globalThis, Symbol.for(BARK), { value: bark });
  const worker = new Worker(THREAD, { eval: true, execArgv: [], env: {} });
  // So that its own start is not in the measurement.
  await once(worker, 'message');
  worker.unref();
  return (ms) => worker.postMessage(ms);
}
