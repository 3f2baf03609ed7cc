import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { until } from './helpers';

export const ROOT = join(__dirname, '../..');

/** Runs a program to its end. */
export const run = (program, args, options = {}) =>
  new Promise((resolve) => {
    execFile(
      program,
      args,
      { cwd: ROOT, maxBuffer: 1 << 26, timeout: 100_000, ...options },
      (error, stdout, stderr) =>
        resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });

export const node = (args, options) => run(process.execPath, args, options);

/** Starts a Node program, and waits until it prints `ready`. */
export async function launch(args, ready, env) {
  const child = spawn(process.execPath, args, { cwd: ROOT, env: { ...process.env, ...env } });
  const started = { child, output: '', exited: once(child, 'close').then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => (started.output += text));
  await until(() => ready.test(started.output) || child.exitCode !== null, `${ready} from ${args}`);
  return started;
}

/** A folder for this test file, inside the checkout so that `tenon-di` resolves to the build. */
export function scratch() {
  mkdirSync(join(ROOT, '.scratch'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, '.scratch/test-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}
