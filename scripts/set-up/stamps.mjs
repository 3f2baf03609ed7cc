// Knows whether a build is current, from the contents of what it read and of what it wrote.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';

const NOT_READ = ['dist', 'node_modules', 'test', 'README.md'];

function filesIn(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => !NOT_READ.includes(name));
  return names.sort().flatMap((name) => filesIn(`${path}/${name}`));
}

function digest(paths) {
  const hash = createHash('sha1');
  for (const file of paths.flatMap(filesIn)) hash.update(`${file}\0`).update(readFileSync(file));
  return hash.digest('hex');
}

/** Take it before the build, and `save` it after: a failed build, or an edit during one, shows. */
export function stampOf(name, reads, writes) {
  const path = `.cache/${name}`;
  const read = digest(reads);
  const text = () => `${read} ${digest(writes)}`;
  return {
    isCurrent: existsSync(path) && readFileSync(path, 'utf8') === text(),
    save() {
      mkdirSync('.cache', { recursive: true });
      writeFileSync(path, text());
    },
  };
}
