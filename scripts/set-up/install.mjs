// Installs the dependencies of some workspaces, or of all, unless they are there.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';

/** What npm has installed. It writes this last, so an interrupted install has none. */
const RECORD = 'node_modules/.package-lock.json';
const packagesIn = (path) => JSON.parse(readFileSync(path, 'utf8')).packages;
const locked = () => packagesIn('package-lock.json');

function recorded() {
  try {
    return packagesIn(RECORD);
  } catch {
    return {};
  }
}

/** The folders of all workspaces, and `''` for the root. */
export const everything = () =>
  Object.keys(locked()).filter((path) => !path.includes('node_modules/'));

/** Where the lockfile puts the packages that these workspaces name. */
function placesFor(workspaces, lock) {
  return workspaces.flatMap((folder) =>
    Object.keys({ ...lock[folder].dependencies, ...lock[folder].devDependencies }).map((name) =>
      lock[`${folder}/node_modules/${name}`]
        ? `${folder}/node_modules/${name}`
        : `node_modules/${name}`,
    ),
  );
}

export function isInstalled(workspaces) {
  const [lock, record] = [locked(), recorded()];
  const isCurrent = ([path, { version }]) =>
    !lock[path] || (lock[path].version === version && existsSync(path));
  return (
    placesFor(workspaces, lock).every((path) => record[path]) &&
    Object.entries(record).every(isCurrent)
  );
}

export function install(workspaces) {
  // `npm ci` starts from nothing, and must not take away what a contributor had.
  const isFull = workspaces.includes('') || 'node_modules/jest' in recorded();
  const only = isFull ? [] : workspaces.map((folder) => `--workspace=${folder}`);
  // This may run inside another npm command, whose flags would be inherited.
  const flags = '--include=dev --include=optional --no-dry-run --no-global --loglevel=error';
  rmSync(RECORD, { force: true });
  execSync(`npm ci ${only.join(' ')} ${flags} --ignore-scripts --no-audit --no-fund`, {
    stdio: 'pipe',
    maxBuffer: Infinity,
  });
}
