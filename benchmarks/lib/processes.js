import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

/** Runs a script that prints its figure, or several as JSON. */
export const measure = (script, ...args) =>
  JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', fileURLToPath(script), ...args], {
      stdio: ['ignore', 'pipe', 'inherit'],
    }),
  );

/** Starts a server script, which sends its port and then answers each message with its state. */
export async function withServer(script, args, use) {
  const child = fork(script, args, { execArgv: ['--expose-gc'] });
  const died = once(child, 'exit').then(([code]) =>
    Promise.reject(new Error(`The server ended with ${code}.`)),
  );
  const message = async () => (await Promise.race([once(child, 'message'), died]))[0];
  try {
    return await use(await message(), () => (child.send('state'), message()));
  } finally {
    child.kill();
    await died.catch(() => {});
  }
}

/** The server's side of `withServer`. */
export function serve(server, state) {
  process.on('message', async () => process.send(await state()));
  process.on('disconnect', () => process.exit());
  process.send(server.address().port);
}
