// Installs the dependencies unless they are current. Tenon is copied from this repository and keeps
// its version when it is rebuilt, so npm alone would not see that the copy is stale.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';

const STAMP = 'node_modules/.installed';
const run = (command) => execSync(command, { stdio: 'inherit' });

process.chdir(import.meta.dirname);
run('node ../../scripts/set-up.mjs package');

const tenon = readdirSync('../../dist', { recursive: true }).map((name) => `../../dist/${name}`);
const hash = createHash('sha1');
for (const path of ['package-lock.json', ...tenon.sort()])
  if (statSync(path).isFile()) hash.update(readFileSync(path));
const wanted = hash.digest('hex');

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== wanted) {
  console.error('Installing the dependencies of the invoicing service ...');
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error');
  writeFileSync(STAMP, wanted);
}
