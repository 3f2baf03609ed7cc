import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { node, ROOT } from '../../../test/support/processes';

const BIN = join(ROOT, require(join(ROOT, 'package.json')).bin.tenon);

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));

/** A project outside the checkout that has Tenon and only these packages. Objects become JSON. */
export function project(files, packages = []) {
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
  return { folder, tenon: (...args) => node([BIN, ...args], { cwd: folder }) };
}
