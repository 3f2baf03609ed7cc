// The command reads what tsc reads. Node, or a bundler, may load another file for the same import.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { shortPath } from '../loading/thrown.js';
import type { Compiler } from '../loading/typescript/compiler.js';
import { typeScriptFor } from '../loading/typescript/enable.js';
import type { Redirect } from '../loading/typescript/redirects.js';
import type { Reported } from '../terminal.js';

const MAX_NAMED = 5;

const stemOf = (file: string): string => file.replace(/\.\w+$/, '');

/** Whether Node's file is what the importer's own project has built from the source as it is now. */
function isFreshOutput({ importer, read, byNode }: Redirect, ts: Compiler | undefined): boolean {
  if (statSync(byNode).mtimeMs < statSync(read).mtimeMs) return false;
  try {
    const config = ts?.tsconfigs.of(read);
    if (config !== ts?.tsconfigs.of(importer)) return false;
    const outDir = config?.options.outDir;
    // A project that emits nothing has no output beside its source, and a bundler would take that file.
    if (outDir === undefined) return !config?.options.noEmit && stemOf(byNode) === stemOf(read);
    const inside = relative(resolve(dirname(config!.path!), outDir), byNode);
    return stemOf(read).endsWith(sep + stemOf(inside));
  } catch {
    // Then tsc does not build this project.
    return false;
  }
}

export function otherFiles(redirects: readonly Redirect[]): Reported[] {
  const differing = redirects.filter(
    ({ read, byNode }) => existsSync(byNode) && realpathSync(byNode) !== realpathSync(read),
  );
  const ts = differing[0] && typeScriptFor(differing[0].importer);
  const lines = new Set(
    differing
      .filter((redirect) => !isFreshOutput(redirect, ts))
      .map(
        ({ read, byNode }) =>
          `check read ${shortPath(read)}, but Node resolves that import to ${shortPath(byNode)}.`,
      ),
  );
  if (lines.size === 0) return [];
  const message = [
    ...[...lines].slice(0, MAX_NAMED),
    ...(lines.size > MAX_NAMED ? [`And ${lines.size - MAX_NAMED} more.`] : []),
    'Fix: check the built output, which is what runs, or remove the file if it is stale.',
  ].join('\n');
  return [{ code: 'OTHER_FILE', path: [], message, hint: true }];
}
