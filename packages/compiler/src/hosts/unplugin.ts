// The plugin for Rollup, Vite and webpack.
import { dirname, resolve } from 'node:path';
import { createUnplugin, type UnpluginBuildContext, type UnpluginContext } from 'unplugin';
import { checkOptions, type Options } from '../options.js';
import { Project } from '../project/project.js';
import { isInstalled } from '../project/resolver.js';
import { readText } from '../project/text.js';
import { TYPESCRIPT } from '../syntax/module.js';
import { MARK } from '../transform/describe.js';
import { specifiersToAsk, transform, type Transformed } from '../transform/transform.js';
import type { HostFiles } from '../transform/values.js';
import { askHost } from './ask.js';
import { compile, compilerOptionsFor } from './compile.js';
import { hasClasses, takenFirst } from './warnings.js';

type Context = Partial<Pick<UnpluginBuildContext, 'addWatchFile' | 'getNativeBuildContext'>> &
  Partial<Pick<UnpluginContext, 'warn'>> & {
    /** Rollup's and Vite's. */
    resolve?(
      specifier: string,
      importer: string,
    ): Promise<{ id: string; external?: unknown } | null>;
  };

async function resolveByHost(
  context: Context | undefined,
  specifier: string,
  importer: string,
): Promise<string | false | undefined> {
  const native = context?.getNativeBuildContext?.();
  if (native?.framework === 'webpack') {
    const find = native.loaderContext?.getResolve({ dependencyType: 'esm' });
    return find?.(dirname(importer), specifier);
  }
  const found = await context?.resolve?.(specifier, importer);
  return found?.external ? undefined : found?.id;
}

export const plugins = createUnplugin<Options | undefined, false>((given, meta) => {
  const options = { ...checkOptions(given) };
  if (meta.framework === 'webpack') options.root ??= meta.webpack.compiler.context;
  let project = new Project();
  const refresh = (): void => void (project = new Project());
  let typescriptLoadsFiles = false;
  let isServer = false;
  let isTest = false;

  function report(context: Context | undefined, { warnings, read, missing }: Transformed): void {
    for (const warning of warnings) context?.warn?.(warning);
    // Vite's server takes a watched file for an import, which has to be a file of the project.
    for (const file of read) if (!isServer || !isInstalled(file)) context?.addWatchFile?.(file);
    const native = context?.getNativeBuildContext?.();
    for (const file of isServer ? [] : missing) {
      if (native?.framework === 'webpack') native.loaderContext?.addMissingDependency(file);
      else context?.addWatchFile?.(file);
    }
  }

  /** Vite leaves standard decorators as they are, and no runtime has them yet. */
  const needsLowering = (code: string, file: string, { isOurs }: Transformed): boolean =>
    meta.framework === 'vite' &&
    (isOurs || (code.includes('tenon-di') && /\bIn(it|ject|jectable)\b/.test(code))) &&
    !compilerOptionsFor(file, project).experimentalDecorators;

  /** Calls `next` with what the host says of a file's aliases: at once, if it has none. */
  function withHostFiles<R>(
    context: Context | undefined,
    code: string,
    file: string,
    next: (hostFiles?: HostFiles) => R,
  ): R | Promise<R> {
    const specifiers = specifiersToAsk(code, file, project);
    if (specifiers.length === 0 || context === undefined) return next();
    return askHost(specifiers, (each) => resolveByHost(context, each, file)).then(next);
  }

  const awaited = new Map<string, readonly string[]>();

  return {
    name: 'tenon',
    enforce: 'pre',
    transform: {
      order: 'pre',
      filter: { id: /\.([cm]?ts|tsx)(\?|$)/ },
      handler(code, id) {
        if (code.includes(MARK)) return undefined;
        const file = resolve(id.replace(/\?.*/, ''));
        return withHostFiles(this, code, file, (hostFiles) => {
          const result = transform(code, file, project, { ...options, hostFiles, isTest });
          report(this, result);
          if (isServer) awaited.set(id, result.missing);
          if (!result.isOurs && !id.includes('?') && /\bclass\b/.test(code))
            if (hasClasses(file, project)) this.warn(takenFirst(file));
          if (!needsLowering(code, file, result)) return result.output;
          return compile(result.output ?? code, file, project, { jsx: 'preserve' });
        });
      },
    },
    webpack: (compiler) => compiler.hooks.thisCompilation.tap('tenon', refresh),
    vite: {
      configResolved(config) {
        options.root ??= config.root;
        isServer = config.command === 'serve';
        isTest = config.plugins.some(({ name }) => name.startsWith('vitest'));
      },
      configureServer({ watcher, moduleGraph }) {
        watcher.on('add', (file) => {
          for (const [id, missing] of awaited) {
            const module = missing.includes(file) && moduleGraph.getModuleById(id);
            if (module) moduleGraph.invalidateModule(module);
          }
        });
      },
      buildStart: refresh,
      watchChange: refresh,
    },
    rollup: {
      buildStart({ plugins }) {
        refresh();
        typescriptLoadsFiles = plugins.some(({ name }) => name === 'typescript');
      },
      // @rollup/plugin-typescript compiles what is on disk, and no plugin can come before that.
      load: {
        order: 'pre',
        handler(file) {
          if (!typescriptLoadsFiles || file.startsWith('\0') || !TYPESCRIPT.test(file)) return null;
          const text = readText(file);
          return withHostFiles(this, text, file, (hostFiles) => {
            const result = transform(text, file, project, {
              ...options,
              compiles: true,
              hostFiles,
            });
            if (!result.isOurs) return null;
            report(this, result);
            return compile(result.output!, file, project, { target: 'es2022' });
          });
        },
      },
    },
  };
});
