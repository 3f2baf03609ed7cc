// Installs this folder's packages, unless they are there already.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const here = new URL('.', import.meta.url);
const modified = (path) => statSync(new URL(path, here), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified('node_modules/.package-lock.json') < modified('package-lock.json') - 5000)
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
    cwd: here,
    stdio: 'inherit',
  });
