import { createUnplugin } from 'unplugin';
import { checkOptions, type Options } from '../options.js';
import { transform, TYPESCRIPT } from '../transform/transform.js';
import { compile, compilerOptionsFor, readSource, withInlineMap } from './compile.js';

export const plugins = createUnplugin<Options | undefined, false>((given, meta) => {
  const options = { ...checkOptions(given) };
  if (meta.framework === 'webpack') options.root ??= meta.webpack.compiler.context;
  let typescriptLoadsFiles = false;

  return {
    name: 'tenon',
    enforce: 'pre',
    transform: {
      filter: { id: /\.([cm]?ts|tsx)(\?|$)/ },
      handler(code, id) {
        const file = id.replace(/\?.*/, '');
        const result = transform(code, file, options);
        if (meta.framework !== 'vite' || !needsLowering(code, file)) return result;
        return compile(result ? withInlineMap(result) : code, file, { jsx: 'preserve' });
      },
    },
    esbuild: { config: (build) => void (options.root ??= build.absWorkingDir) },
    vite: { configResolved: (config) => void (options.root ??= config.root) },
    rollup: {
      buildStart({ plugins }) {
        typescriptLoadsFiles = plugins.some(({ name }) => name === 'typescript');
      },
      // @rollup/plugin-typescript compiles what is on disk, and no plugin can come before that.
      load: {
        order: 'pre',
        handler(file) {
          if (!typescriptLoadsFiles || file.startsWith('\0') || !TYPESCRIPT.test(file)) return null;
          const result = transform(readSource(file), file, options);
          return result ? compile(withInlineMap(result), file, { target: 'es2022' }) : null;
        },
      },
    },
  };
});

/** Vite leaves standard decorators as they are, and no runtime has them yet. */
const needsLowering = (code: string, file: string): boolean =>
  code.includes('tenon-di') &&
  /\bIn(it|ject|jectable)\b/.test(code) &&
  !compilerOptionsFor(file).experimentalDecorators;
