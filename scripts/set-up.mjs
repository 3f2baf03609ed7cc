// Installs and builds, as far as that has not been done, so that a fresh clone needs one command.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const run = (command) => execSync(command, { stdio: 'inherit' });
const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

function newestIn(path) {
  if (!statSync(path).isDirectory()) return modified(path);
  const inputs = readdirSync(path).filter(
    (name) => !['dist', 'node_modules', 'test'].includes(name),
  );
  return Math.max(0, ...inputs.map((name) => newestIn(join(path, name))));
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json') - 5000) {
  run('npm ci --include=dev --ignore-scripts');
}

const packages = readdirSync('packages').map((name) => `packages/${name}/dist`);
const packagesBuilt = () => Math.min(...packages.map(modified));
const examplesBuilt = () => modified('examples/dist/orders/express.js');

if (
  packagesBuilt() <
  Math.max(...['packages', 'rollup.config.mjs', 'tsconfig.base.json'].map(newestIn))
) {
  run('npm run build:packages');
}
if (examplesBuilt() < Math.max(packagesBuilt(), newestIn('examples')))
  run('npm run build:examples');
