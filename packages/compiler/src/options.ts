/** The options of the plugin, for any bundler and for Jest. */
export interface Options {
  /** The folder that paths in error messages are relative to. Default: the project's. */
  root?: string;
  /** Whether to record each class's file and lines, which errors then show. Default true. */
  paths?: boolean;
}

export function checkOptions(options: Options = {}): Options {
  const { root, paths, ...unknown } = options;
  const [stray] = Object.keys(unknown);
  if (stray !== undefined)
    throw new TypeError(`@tenon-di/compiler: '${stray}' is not an option. Use root, paths.`);
  if (root !== undefined && typeof root !== 'string')
    throw new TypeError('@tenon-di/compiler: root must be a string.');
  if (paths !== undefined && typeof paths !== 'boolean')
    throw new TypeError('@tenon-di/compiler: paths must be true or false.');
  return options;
}
