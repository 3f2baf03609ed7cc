import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { node, ROOT, scratch } from '../../../test/support/processes';

const root = scratch();
// A project with a package.json of its own no longer finds the checkout by its name.
mkdirSync(join(root, 'node_modules'));
symlinkSync(ROOT, join(root, 'node_modules/tenon-di'), 'junction');
let projects = 0;
export const HEAD =
  "import { ContainerBuilder, Inject, Injectable, token, type Lazy } from 'tenon-di';";
export const TAIL = `
function show(type: any, builder = new ContainerBuilder()) {
  try { console.log(Object.values(builder.add(type).build().get(type)).map((value: any) => value?.constructor.name ?? String(value)).join()); }
  catch (error: any) { console.log(error.problems?.map((problem: any) => problem.code + ': ' + problem.message).join('\\n') ?? error); }
}`;

export function write(files) {
  const folder = join(root, String(projects++));
  const tsconfig = JSON.stringify({
    compilerOptions: {
      experimentalDecorators: true,
      jsx: 'react',
      jsxFactory: 'h',
      paths: { '~/*': ['./lib/*'] },
    },
  });
  for (const [name, content] of Object.entries({ 'tsconfig.json': tsconfig, ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs the first file under the register hook. */
export async function runApp(files) {
  const { stdout, stderr } = await node(
    ['--import', '@tenon-di/compiler/register', Object.keys(files)[0]],
    { cwd: write(files) },
  );
  return (stdout + stderr).trim();
}
export const runCode = (code, files) => runApp({ 'app.ts': `${HEAD}\n${code}${TAIL}`, ...files });

/** What the Rollup plugin gives for one file. */
export async function transformed(code, options = {}, files = {}) {
  const cwd = write({ 'app.ts': code, ...files });
  const script = `
    const { handler } = require('@tenon-di/compiler/rollup')(${JSON.stringify(options)}).transform;
    try { console.log(handler(fs.readFileSync('app.ts', 'utf8'), path.resolve('app.ts'))?.code ?? 'unchanged'); }
    catch (error) { console.log(String(error)); }`;
  return (await node(['-e', script], { cwd })).stdout;
}
