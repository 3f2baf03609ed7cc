// Starts the app of the scenarios on each runtime, on loopback.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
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

/** Its date is from before Workers had weak references, and it has no way out to a network. */
const workerdConfig = (port, flags) => `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "internet", network = (allow = [])),
    (name = "main", worker = (
      modules = [(name = "main.mjs", esModule = embed "main.mjs"), (name = "app.mjs", esModule = embed "app.mjs")],
      compatibilityDate = "2024-09-23",
      compatibilityFlags = ${JSON.stringify(flags)},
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
  workerd: (port, flags) => ({
    main: 'export default { fetch };',
    config: workerdConfig(port, flags),
    command: [program('@cloudflare', 'bin/workerd'), 'serve', 'config.capnp'],
  }),
};

/** Bundles with Wrangler's conditions. That fails at any `node:` module which no flag provides. */
function bundle(cwd, app, hono, flags) {
  mkdirSync(join(cwd, 'linked'));
  symlinkSync(ROOT, join(cwd, 'linked/tenon-di'), 'junction');
  buildSync({
    entryPoints: [join(__dirname, 'app', app)],
    outfile: join(cwd, 'app.mjs'),
    bundle: true,
    format: 'esm',
    platform: 'browser',
    conditions: ['workerd', 'worker', 'browser'],
    external: flags.includes('nodejs_als') ? ['node:async_hooks'] : [],
    absWorkingDir: __dirname,
    nodePaths: [join(cwd, 'linked')],
    alias: { hono },
  });
}

/** `flags` are workerd's compatibility flags. */
export async function serveOn(runtime, parent, { app = 'app.mjs', hono = 'hono', flags = [] }) {
  const cwd = mkdtempSync(join(parent, runtime));
  const port = await freePort();
  const { main, config, command } = RUNTIMES[runtime](port, flags);
  bundle(cwd, app, hono, flags);
  writeFileSync(join(cwd, 'main.mjs'), `import { fetch } from './app.mjs';\n${main}`);
  if (config) writeFileSync(join(cwd, 'config.capnp'), config);
  const env = { DENO_DIR: cwd, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };
  const server = start(command[0], command.slice(1), { cwd, env });
  await server.listening(port);
  return Object.assign(server, { port });
}
