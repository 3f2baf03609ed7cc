// Bun prepares a git dependency where it has installed it. Tools that were installed there would
// stay, and hide the app's own Fastify and reflect-metadata, so the build is done in a copy.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { ROOT } from '../build/layout.mjs';

export const isDependency = basename(dirname(ROOT)) === 'node_modules';

export function buildInCopy() {
  const copy = mkdtempSync(join(tmpdir(), 'tenon-'));
  try {
    cpSync(ROOT, copy, { recursive: true, filter: (path) => basename(path) !== 'node_modules' });
    execFileSync(process.execPath, [join(copy, 'scripts/set-up.mjs'), 'package'], {
      stdio: 'pipe',
    });
    cpSync(join(copy, 'dist'), join(ROOT, 'dist'), { recursive: true });
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}
