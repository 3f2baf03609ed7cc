// The hooks for a Node that runs them on a thread of their own. `register.ts` installs them.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import type { MessagePort } from 'node:worker_threads';
import { betterUrl, Imports } from './hosts/imports.js';

let watcher: MessagePort | undefined;
const imports = new Imports((files) => watcher?.postMessage(files));

export const initialize: InitializeHook<MessagePort | undefined> = (port) => void (watcher = port);

export const resolve: ResolveHook = async (specifier, context, next) => {
  let byNode, failure: unknown;
  try {
    byNode = await next(specifier, context);
  } catch (error) {
    failure = error;
  }
  const better = betterUrl(specifier, context, byNode);
  const resolved = better === undefined ? byNode : await next(better, context);
  if (resolved === undefined) throw failure;
  return imports.finish(resolved, context);
};

export const load: LoadHook = (url, context, next) => imports.load(url) ?? next(url, context);
