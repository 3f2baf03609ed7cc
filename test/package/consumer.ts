import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT, run } from '../support/processes';

// What npm tells its scripts would point a child npm at this checkout, and at its tools.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(config_local_prefix|package_|lifecycle_)|NODE_ENV$|JEST_)/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(':')
    .filter((path) => !path.startsWith(ROOT))
    .join(':'),
  DENO_NO_UPDATE_CHECK: '1',
  DO_NOT_TRACK: '1',
  YARN_ENABLE_TELEMETRY: '0',
};

/** Runs a shell command, which has to succeed, and returns what it printed. */
export async function sh(cwd, command) {
  const { code, stdout, stderr } = await run('sh', ['-c', command], {
    cwd,
    env,
    timeout: 1_100_000,
  });
  if (code !== 0) throw new Error(`${command}\nended with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** An empty folder outside the checkout, as a user's project. */
export function project() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tenon-user-')));
  afterAll(() => rmSync(folder, { recursive: true }));
  const write = (name, content) =>
    writeFileSync(
      join(folder, name),
      typeof content === 'string' ? content : JSON.stringify(content),
    );
  write('package.json', { private: true });
  return {
    folder,
    write,
    read: (name) => readFileSync(join(folder, name), 'utf8'),
    sh: (command) => sh(folder, command),
    install: (...packages) =>
      sh(
        folder,
        `npm install --prefer-offline --no-audit --no-fund ${packages.map((name) => `'${name}'`).join(' ')}`,
      ),
    /** Packs a folder of the checkout, as it is built, into this project. */
    pack: async (path) =>
      join(
        folder,
        (
          await sh(
            join(ROOT, path),
            `npm pack --silent --ignore-scripts --pack-destination '${folder}'`,
          )
        )
          .trim()
          .split('\n')
          .at(-1),
      ),
  };
}

/** A development dependency, at the version that the checkout has. */
export const pinned = (name) =>
  `${name}@${JSON.parse(readFileSync(join(ROOT, 'node_modules', name, 'package.json'), 'utf8')).version}`;
