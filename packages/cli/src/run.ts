// The process around the command, which it shares with the module that it loads.
import { describeError } from './load.js';
import { main } from './main.js';
import { printable, UsageError } from './terminal.js';

const { stdout, stderr } = process;
const print = stdout.write.bind(stdout);
// What the module logs must not end up in the JSON or the drawing.
stdout.write = stderr.write.bind(stderr);
// As when `head` has read enough.
stdout.on('error', (error: NodeJS.ErrnoException) => void (error.code === 'EPIPE' || fail(error)));

function fail(error: unknown): void {
  const message = error instanceof UsageError ? error.message : describeError(error);
  stderr.write(`tenon: ${printable(message)}\n`, () => process.exit(2));
}

process.on('uncaughtException', fail);
process.once('beforeExit', () =>
  fail(new UsageError('The module waits for something that never comes.')),
);

// It exits by itself, since the module may have started a server or a timer.
main(process.argv.slice(2)).then(
  ({ output, exitCode }) => print(output && `${output}\n`, () => process.exit(exitCode)),
  fail,
);
