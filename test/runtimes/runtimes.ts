// Starts the app of the scenarios on each runtime, on loopback.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { freePort, HOST, start } from '../recipes/servers';
import { ROOT } from '../support/processes';

/** The packages are installed without their scripts, so each program comes from its platform's package. */
function program(scope, path) {
  const folder = join(__dirname, 'node_modules', scope);
  return readdirSync(folder)
    .map((name) => join(folder, name, path))
    .find(existsSync);
}

/** The oldest date at which core loads. It has no flag, and no way out to a network. */
const workerdConfig = (port) => `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "internet", network = (allow = [])),
    (name = "main", worker = (
      modules = [(name = "main.mjs", esModule = embed "main.mjs"), (name = "app.mjs", esModule = embed "app.mjs")],
      compatibilityDate = "2025-05-05",
    )),
  ],
  sockets = [(name = "http", address = "${HOST}:${port}", http = (), service = "main")],
);`;

/** For each: the code that serves `fetch`, and the command that runs that. */
export const RUNTIMES = {
  Node: (port) => ({
    main: `import { serve } from '@hono/node-server'; serve({ fetch, hostname: '${HOST}', port: ${port} });`,
    command: [process.execPath, 'main.mjs'],
  }),
  Bun: (port) => ({
    main: `Bun.serve({ fetch, hostname: '${HOST}', port: ${port}, idleTimeout: 0 });`,
    command: [program('@oven', 'bin/bun'), '--no-install', 'main.mjs'],
  }),
  Deno: (port) => ({
    main: `Deno.serve({ hostname: '${HOST}', port: ${port} }, fetch);`,
    command: [
      program('@deno', 'deno'),
      'run',
      '--no-config',
      '--no-remote',
      `--allow-net=${HOST}:${port}`,
      'main.mjs',
    ],
  }),
  workerd: (port) => ({
    main: 'export default { fetch };',
    config: workerdConfig(port),
    command: [program('@cloudflare', 'bin/workerd'), 'serve', 'config.capnp'],
  }),
};

/** Bundles as Wrangler does, which fails if anything imports a `node:` module. */
function bundle(hono, outfile) {
  buildSync({
    entryPoints: [join(__dirname, 'app/app.mjs')],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'browser',
    conditions: ['workerd', 'worker', 'browser'],
    absWorkingDir: __dirname,
    alias: {
      hono,
      ...Object.fromEntries(
        ['', '/fetch', '/hono'].map((entry) => [
          `tenon-di${entry}`,
          join(ROOT, `dist${entry || '/index'}.mjs`),
        ]),
      ),
    },
  });
}

export async function serveOn(runtime, hono, parent) {
  const cwd = join(parent, `${runtime}-${hono}`);
  const port = await freePort();
  const { main, config, command } = RUNTIMES[runtime](port);
  mkdirSync(cwd);
  bundle(hono, join(cwd, 'app.mjs'));
  writeFileSync(join(cwd, 'main.mjs'), `import { fetch } from './app.mjs';\n${main}`);
  if (config) writeFileSync(join(cwd, 'config.capnp'), config);
  const env = { DENO_DIR: cwd, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };
  const server = start(command[0], command.slice(1), { cwd, env });
  await server.listening(port);
  return Object.assign(server, { port });
}
