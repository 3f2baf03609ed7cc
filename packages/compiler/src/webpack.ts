import { plugins } from './hosts/unplugin.js';
import type { Options } from './options.js';

/** The webpack plugin. It runs before the loader that compiles TypeScript. */
const tenon: (options?: Options) => { apply(compiler: unknown): void } = plugins.webpack;
export default tenon;
export type { Options };
