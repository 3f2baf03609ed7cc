// Tells `node --watch` and `tsx watch` of the files that the register hook reads in their place.
import { createRequire } from 'node:module';
import { isInstalled } from '../project/resolver.js';

/** `node --watch` sets this, and takes the names of files as its own loader sends them. */
const isUnderNode = process.env.WATCH_REPORT_DEPENDENCIES !== undefined && 'send' in process;

/** Taken before the hook replaces it. */
const loaderOfTsx = process.execArgv.some((flag) => /[\\/]tsx[\\/]dist[\\/]/.test(flag))
  ? createRequire(import.meta.url).extensions['.ts']
  : undefined;

export const isWatched = isUnderNode || loaderOfTsx !== undefined;

const told = new Set<string>();

export function watch(files: readonly string[]): void {
  for (const file of isWatched ? files : []) {
    if (told.has(file)) continue;
    told.add(file);
    if (isUnderNode) process.send?.({ 'watch:require': [file] });
    if (!isInstalled(file)) showToTsx(file);
  }
}

/** tsx watches what passes through its loader. This gives it a module that runs nothing. */
function showToTsx(file: string): void {
  try {
    loaderOfTsx?.({ _compile() {} } as unknown as NodeJS.Module, file);
  } catch {
    // It has noted the file before it fails to compile it.
  }
}
