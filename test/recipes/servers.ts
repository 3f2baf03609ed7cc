import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { sleep } from '../support/helpers';

export const HOST = '127.0.0.1';

export async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

const running = [];

/** Starts a program, which `stopAll` ends if nothing has before. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, options);
  let hasEnded = false;
  const exited = new Promise((resolve) => child.on('close', resolve)).finally(
    () => (hasEnded = true),
  );
  const started = {
    child,
    exited,
    output: '',
    /** Fails with the program's output. A database may take long to start on a busy machine. */
    async until(condition) {
      for (const deadline = Date.now() + 90_000; !(await condition()); await sleep(20)) {
        if (hasEnded || Date.now() > deadline)
          throw new Error(`Gave up waiting for ${condition}. ${program} said:\n${started.output}`);
      }
    },
    listening: (port) => started.until(() => accepts(port)),
    stop: () => (child.kill('SIGTERM'), exited),
  };
  child.on('error', (error) => (started.output += `${error.message}. Is it installed?`));
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => (started.output += text));
  running.push(started);
  return started;
}

export const stopAll = () =>
  Promise.all(running.splice(0).map(({ child, exited }) => (child.kill('SIGKILL'), exited)));

async function accepts(port) {
  const socket = connect(port, HOST);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
