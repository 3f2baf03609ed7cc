import { plugins } from './hosts/unplugin.js';
import type { Options } from './options.js';

/** The plugin for Vite and Vitest. */
const tenon: (options?: Options) => { name: string } = plugins.vite;
export default tenon;
export type { Options };
