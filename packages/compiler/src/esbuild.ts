import type { Plugin } from 'esbuild';
import { plugins } from './hosts/unplugin.js';
import type { Options } from './options.js';

/** The esbuild plugin. */
const tenon: (options?: Options) => Plugin = plugins.esbuild;
export default tenon;
export type { Options };
