import { plugins } from './hosts/unplugin.js';
import type { Options } from './options.js';

/** The Rollup plugin. Put it before the one that compiles TypeScript. */
const tenon: (options?: Options) => { name: string } = plugins.rollup;
export default tenon;
export type { Options };
