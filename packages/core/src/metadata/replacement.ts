// Experimental decorators are not told what finally stands in their class's place. But tsc and swc
// evaluate a class's decorators and then hand them to `Reflect.decorate`, which returns just that.
import { annotate } from './annotations.js';

type Decorate = (...args: unknown[]) => unknown;
const api = Reflect as { decorate?: Decorate };

interface Watcher {
  readonly original: Decorate;
  readonly standIn: Decorate;
}

let watcher: Watcher | undefined;
let written: unknown;

/** Stands in for `Reflect.decorate` until its next call, or until `stopWatching`. */
export function watchDecoration(): void {
  const { decorate } = api;
  if (decorate === undefined || decorate === watcher?.standIn) return;
  if (decorate !== watcher?.original) watcher = watch(decorate);
  put(watcher.standIn);
}

export function stopWatching(): void {
  if (watcher !== undefined && api.decorate === watcher.standIn) put(watcher.original);
}

/** Whether this is known to be the class that is being declared, and not something in its place. */
export const isAsWritten = (type: object): boolean => type === written;

/** Each stand-in keeps to one original, since other code may hold it and call it from its own. */
function watch(original: Decorate): Watcher {
  function standIn(this: unknown, ...args: unknown[]): unknown {
    stopWatching();
    const target = (written = args[1]);
    const final = original.apply(this, args);
    written = undefined;
    if (final !== target && args[2] === undefined) annotate(target as object).final = final;
    return final;
  }
  return { original, standIn };
}

function put(decorate: Decorate): void {
  try {
    api.decorate = decorate;
  } catch {
    // `Reflect` is frozen, so the replacement stays unknown.
  }
}
