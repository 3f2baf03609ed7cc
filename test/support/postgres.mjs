// Runs a command with TEST_DATABASE_URL set to a new PostgreSQL server: Debian's, on loopback, with
// its data in a temporary folder. A TEST_DATABASE_URL that is set already is used instead.
// usage: node test/support/postgres.mjs <command> [arguments]
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const HOST = '127.0.0.1';
const VERSIONS = '/usr/lib/postgresql';

// A signal ends the command, and this process stays to remove the server.
const interrupted = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => interrupted.abort());

function newestBin() {
  return (existsSync(VERSIONS) ? readdirSync(VERSIONS) : [])
    .sort((a, b) => b - a)
    .map((version) => join(VERSIONS, version, 'bin'))
    .find((bin) => existsSync(join(bin, 'initdb')));
}

/** PostgreSQL refuses to run as root, so root runs it as the user that Debian's package adds. */
function serversUser() {
  if (process.getuid() !== 0) return undefined;
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function withServer(bin, folder, use) {
  const user = serversUser();
  const options = { ...user, cwd: folder };
  const [password, port] = [randomUUID(), String(await freePort())];
  writeFileSync(join(folder, 'password'), password);
  if (user)
    for (const path of [folder, join(folder, 'password')]) chownSync(path, user.uid, user.gid);
  const init =
    '-D data -U postgres -A scram-sha-256 --pwfile password -E UTF8 --locale C --no-sync';
  execFileSync(join(bin, 'initdb'), init.split(' '), { ...options, stdio: 'pipe' });

  const args = ['-D', 'data', '-h', HOST, '-p', port, '-k', '', '-F'];
  const server = spawn(join(bin, 'postgres'), args, {
    ...options,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(server, 'exit');
  let log = '';
  server.stderr.on('data', (text) => (log = (log + text).slice(-4000)));
  const isReady = () => spawnSync(join(bin, 'pg_isready'), ['-h', HOST, '-p', port]).status === 0;
  try {
    for (const deadline = Date.now() + 90_000; !isReady(); await sleep(100)) {
      if (server.exitCode !== null || Date.now() > deadline)
        throw new Error(`PostgreSQL did not start:\n${log}`);
    }
    return await use(`postgres://postgres:${password}@${HOST}:${port}/postgres`);
  } finally {
    // To PostgreSQL this is a fast shutdown, which does not wait for clients.
    server.kill('SIGINT');
    await exited;
  }
}

async function runCommand(url) {
  if (interrupted.signal.aborted) return 1;
  const [command, ...args] = process.argv.slice(2);
  const env = { ...process.env, TEST_DATABASE_URL: url };
  const child = spawn(command, args, { env, stdio: 'inherit' });
  interrupted.signal.addEventListener('abort', () => child.kill());
  const [code] = await once(child, 'exit');
  return code ?? 1;
}

async function main() {
  if (process.argv.length < 3) {
    console.error('usage: node test/support/postgres.mjs <command> [arguments]');
    return 2;
  }
  if (process.env.TEST_DATABASE_URL) return runCommand(process.env.TEST_DATABASE_URL);
  const bin = newestBin();
  if (bin === undefined) {
    const missing = `there is no server in ${VERSIONS}. Install Debian's postgresql, or set TEST_DATABASE_URL.`;
    if (process.env.CI === 'true') {
      console.error(`CI has to run the tests on PostgreSQL, but ${missing}`);
      return 1;
    }
    console.error(`Skipping the tests on PostgreSQL: ${missing}`);
    return runCommand(undefined);
  }
  const folder = mkdtempSync(join(tmpdir(), 'tenon-postgres-'));
  try {
    return await withServer(bin, folder, runCommand);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

process.exitCode = await main();
