import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { node, ROOT } from '../../../test/support/processes';

const BIN = join(ROOT, require(join(ROOT, 'package.json')).bin.tenon);

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));

export const NO_HANDLERS =
  'Saw no handlers. To check routes too, --load a module that makes them as it loads, or verify the app in a test.\n';

/** A project outside the checkout that has Tenon and only these packages. Objects become JSON. `links` are those of a workspace. */
export function project(files, packages = [], links = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tenon-')));
  folders.push(folder);
  const pathOf = (name) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    return join(folder, name);
  };
  symlinkSync(ROOT, pathOf('node_modules/tenon-di'), 'junction');
  for (const name of packages)
    symlinkSync(join(ROOT, 'node_modules', name), pathOf(`node_modules/${name}`), 'junction');
  for (const [name, content] of Object.entries({ 'package.json': {}, ...files })) {
    const isText = typeof content === 'string' || Buffer.isBuffer(content);
    writeFileSync(pathOf(name), isText ? content : JSON.stringify(content));
  }
  for (const [name, target] of Object.entries(links))
    symlinkSync(join(folder, target), pathOf(`node_modules/${name}`), 'junction');
  return { folder, tenon: (...args) => node([BIN, ...args], { cwd: folder }) };
}

/** Those of a project with emitted metadata that compiles quickly. */
const OPTIONS = {
  target: 'es2022',
  module: 'nodenext',
  types: [],
  lib: ['es5'],
  noCheck: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  rootDir: 'src',
};
export const tsconfig = (options = {}, rest = {}) => ({
  compilerOptions: { ...OPTIONS, ...options },
  include: ['src'],
  ...rest,
});
