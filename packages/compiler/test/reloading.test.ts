// An edit reaches the running program, under each watcher.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { until } from '../../../test/support/helpers';
import { ROOT } from '../../../test/support/processes';
import { HEAD, write } from './apps';

const HOOK = ['--import', '@tenon-di/compiler/register', 'app.ts'];
const TSX = [require.resolve('tsx/cli'), 'watch', '--clear-screen=false', ...HOOK];
const part = (name) => `${HEAD} @Injectable() export class Part { name = '${name}'; }`;

const FILES = {
  'app.ts': `${HEAD} import type { Part } from './barrel.js';
    @Injectable() class App { constructor(public part: Part = { name: 'nothing' }) {} }
    console.log('got', new ContainerBuilder().add(App).build().get(App).part.name);`,
  'barrel.ts': "export * from './part.js';",
  'part.ts': 'export interface Part {}',
  'app.test.ts': "import './app.js'; test('loads', () => {});",
  'vitest.config.mjs':
    "import tenon from '@tenon-di/compiler/vite'; export default { plugins: [tenon()], test: { globals: true } };",
  'watch.mjs': `import { execFileSync } from 'node:child_process'; import { context } from 'esbuild'; import tenon from '@tenon-di/compiler/esbuild';
    const run = { name: 'run', setup: (build) => build.onEnd(({ errors }) => void (errors.length || execFileSync(process.execPath, ['out.mjs'], { stdio: 'inherit' }))) };
    await (await context({ entryPoints: ['app.ts'], bundle: true, format: 'esm', external: ['tenon-di'], outfile: 'out.mjs', plugins: [tenon(), run] })).watch();`,
};

test.each([
  ['tsx watch', 'module', TSX],
  ['tsx watch', 'commonjs', TSX],
  ['node --watch', 'module', ['--watch', ...HOOK]],
  ['node --watch', 'commonjs', ['--watch', ...HOOK]],
  ['Vitest', 'module', [join(ROOT, 'node_modules/vitest/vitest.mjs'), '--watch']],
  ['esbuild', 'module', ['watch.mjs']],
])(
  '%s, in %s, follows a type that becomes a class, breaks and is mended',
  async (_, type, args) => {
    const cwd = write({ ...FILES, 'package.json': JSON.stringify({ type }) });
    const child = spawn(process.execPath, args, { cwd });
    const closed = once(child, 'close');
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => (output += text));

    /** Nothing tells when a watcher is ready, so the file is saved again until it reacts. */
    async function save(code, reaction) {
      output = '';
      const write = () => writeFileSync(join(cwd, 'part.ts'), code);
      const timer = setInterval(write, 5000);
      write();
      await until(() => reaction.test(output), `${reaction}`).finally(() => clearInterval(timer));
      expect(output).toMatch(reaction);
    }
    try {
      await until(() => output.includes('got nothing'), 'the first run');
      await save(part('first'), /got first/);
      await save(`${part('broken')} }`, /Unexpected/);
      await save(part('second'), /got second/);
    } finally {
      child.kill();
      await closed;
    }
  },
);
