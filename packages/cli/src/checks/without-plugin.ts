// With the compiler package, source may pass that fails as tsc builds it. Only running tsc's output
// shows all such cases, and a module can be loaded only once, so that takes a second process.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import type { Problem } from '@tenon-di/core';
import { filesOf, type Source } from '../loading/load.js';
import { shortPath } from '../loading/thrown.js';
import { pluginFor, typeScriptFor, WITHOUT_PLUGIN } from '../loading/typescript/enable.js';
import { TYPESCRIPT } from '../loading/typescript/projects.js';
import { Tsconfigs } from '../loading/typescript/tsconfig.js';

/** The tsconfig of a source that the plugin reads, if that has tsc emit metadata. */
function emittingTsconfig(source: Source): string | undefined {
  const file = filesOf(source).find((each) => TYPESCRIPT.test(each));
  const ts = file !== undefined && pluginFor(file) !== undefined && typeScriptFor(file);
  if (!ts) return undefined;
  try {
    const { path, options } = new Tsconfigs(ts).of(resolve(file));
    return options.emitDecoratorMetadata ? path : undefined;
  } catch {
    // Then tsc does not build this project.
    return undefined;
  }
}

function checkWithTsc({ file, exportName, others }: Source): Problem[] {
  const args = ['check', '--json', `--export=${exportName}`, ...others.map((f) => `--load=${f}`)];
  const { stdout, stderr, error } = spawnSync(
    process.execPath,
    [...process.execArgv, process.argv[1]!, ...args, '--', file],
    { env: { ...process.env, [WITHOUT_PLUGIN]: '1' }, encoding: 'utf8', maxBuffer: Infinity },
  );
  try {
    const { problems, warnings } = JSON.parse(stdout) as Record<'problems' | 'warnings', Problem[]>;
    return [...problems, ...warnings];
  } catch {
    // The module's own logs come before the command's last word.
    const reason =
      error?.message ??
      stderr
        .split(/^tenon: /m)
        .at(-1)!
        .trim();
    const message = `${reason}\nFix: for a class that is used before it is defined, break the import cycle or move the class up.`;
    return [{ code: 'MISSING_METADATA', path: [], message }];
  }
}

/**
 * Runs before the modules are loaded here, so that the two never hold a port or a lock together.
 * The result takes the findings with the plugin, and gives those that only tsc's output has.
 */
export function compareWithTsc(source: Source): (found: readonly Problem[]) => Problem[] {
  const tsconfig = emittingTsconfig(source);
  if (tsconfig === undefined) return () => [];
  const withTsc = checkWithTsc(source);
  const note = `This passes only thanks to the compiler plugin, but ${shortPath(tsconfig)} has emitDecoratorMetadata: it fails as tsc builds it. If the plugin builds the app, check the built file.`;
  const identityOf = ({ code, path }: Problem): string => JSON.stringify([code, path.at(-1)]);
  return (found) => {
    const known = new Set(found.map(identityOf));
    return withTsc
      .filter((finding) => !known.has(identityOf(finding)))
      .map((finding) => ({ ...finding, message: `${finding.message}\n${note}` }));
  };
}
