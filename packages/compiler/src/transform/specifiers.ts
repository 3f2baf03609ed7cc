// How a file spells an import that the plugin adds to it, so that its host finds the module.
import { dirname, extname, relative, resolve, sep } from 'node:path';
import type { Route } from '../project/follow.js';
import { isInstalled, isRelative, type Resolver } from '../project/resolver.js';
import { TYPESCRIPT, type Module } from '../syntax/module.js';

const EXTENSION = /\.[cm]?[jt]sx?$/;

/** `file` is where the route leads. `undefined` if nothing leads there from `module`. */
export function specifierFor(
  { specifier, importer }: Route,
  file: string,
  module: Module,
  resolver: Resolver,
): string | undefined {
  const here = module.file;
  const from = (target: string): string => {
    const path = relative(dirname(here), target).split(sep).join('/');
    return isRelative(path) ? path : `./${path}`;
  };
  let spellings = [specifier];
  if (isRelative(specifier)) {
    // The extension stays as it was written, since the host is known to accept that.
    if (importer !== here) spellings = [from(resolve(dirname(importer), specifier))];
  } else if (!isInstalled(file) && resolver.isAlias(specifier, importer)) {
    // An alias that only types have used may be unknown to the host.
    spellings = [from(withExtension(file, specifier, module, resolver)), from(file)];
  }
  return spellings.find((each) => resolver.code(each, here) === file);
}

/** The extension is in the style of the alias, or else of the file's own imports. */
function withExtension(file: string, alias: string, module: Module, resolver: Resolver): string {
  if (!TYPESCRIPT.test(file)) return file;
  const own = module.loads.map(({ specifier }) => specifier).filter(isRelative);
  const model = [alias, ...own].find((each) => EXTENSION.test(each));
  if (model !== undefined && TYPESCRIPT.test(model)) return file;
  const stem = file.replace(EXTENSION, '');
  if (/\.[cm]ts$/.test(file)) return stem + extname(file).replace('t', 'j');
  return model !== undefined || needsExtensions(module.file, resolver) ? `${stem}.js` : stem;
}

const needsExtensions = (file: string, resolver: Resolver): boolean =>
  /^node/i.test(resolver.tsconfigOf(file).options.module ?? '') &&
  (file.endsWith('.mts') || resolver.packageOf(file)?.type === 'module');
