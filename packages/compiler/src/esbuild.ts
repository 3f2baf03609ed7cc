import type { Plugin } from 'esbuild';
import { esbuildPlugin } from './hosts/esbuild.js';
import type { Options } from './options.js';

/** The plugin for esbuild, tsup and Bun. */
const tenon: (options?: Options) => Plugin = esbuildPlugin;
export default tenon;
export type { Options };
