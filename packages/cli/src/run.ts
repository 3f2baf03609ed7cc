// The process around the command, which it shares with the module that it loads.
import { closeSync, writeSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { explainError, linesOfFrames } from './loading/thrown.js';
import { main } from './main.js';
import { printable, UsageError, type Outcome } from './terminal.js';

const { stdout, stderr } = process;
const print = stdout.write.bind(stdout);
const exitProcess = process.exit.bind(process);
// What the module logs must not end up in the JSON or the drawing.
stdout.write = stderr.write.bind(stderr);
// As when `head` has read enough.
stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  complain(explainError(error));
  exit(2);
});

/** Once the outcome is known, nothing that the module does changes it. */
let isDecided = false;

function exit(code: number): void {
  isDecided = true;
  // After the module's own listeners, which may set another.
  process.on('exit', () => void (process.exitCode = code));
  exitProcess(code);
}

function complain(message: string, then?: () => void): void {
  stderr.write(`tenon: ${printable(message)}\n`, then);
}

const explain = (error: unknown): string =>
  error instanceof UsageError ? error.message : explainError(error);

function fail(error: unknown): void {
  if (isDecided) return;
  isDecided = true;
  complain(explain(error), () => exit(2));
}

/** For when the event loop will never run again, so that no stream would be flushed. */
function endNow(conclude: () => Outcome): void {
  if (isDecided) return;
  // Node would take the watchdog's session for a debugger, and say that it waits for that.
  process.on('exit', () => closeSync(stderr.fd));
  try {
    const { output, exitCode } = conclude();
    for (let rest = Buffer.from(`${output}\n`); rest.length > 0;) rest = rest.subarray(write(rest));
    exit(exitCode);
  } catch (error) {
    complain(explain(error));
    exit(2);
  }
}

function write(bytes: Buffer): number {
  try {
    return writeSync(stdout.fd, bytes);
  } catch (error) {
    // A full pipe takes more once it is read; a closed one never does.
    return (error as NodeJS.ErrnoException).code === 'EAGAIN' ? 0 : bytes.length;
  }
}

process.exit = ((code?: number | string | null) => {
  if (isDecided) return;
  const call = `The module called process.exit(${code ?? ''}) before the command had finished.`;
  complain([call, ...linesOfFrames(new Error())].join('\n'));
  // At once, since the code after the call is not meant to run.
  exit(2);
}) as typeof process.exit;
syncBuiltinESMExports();

process.on('uncaughtException', (error, origin) => {
  const isRejection = origin === 'unhandledRejection' && !(error instanceof UsageError);
  fail(isRejection ? new UsageError(`Unhandled rejection: ${explainError(error)}`) : error);
});
process.once('beforeExit', () =>
  fail(new UsageError('The module waits for something that never comes.')),
);

// It exits by itself, since the module may have started a server or a timer.
main(process.argv.slice(2), endNow).then(({ output, exitCode }) => {
  if (isDecided) return;
  isDecided = true;
  print(output && `${output}\n`, () => exit(exitCode));
}, fail);
