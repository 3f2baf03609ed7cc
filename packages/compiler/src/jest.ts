import remapping from '@jridgewell/remapping';
import { TsJestTransformer, type TsJestTransformOptions } from 'ts-jest';
import { checkOptions, type Options } from './options.js';
import { transform, type Transformed } from './transform/transform.js';

const INLINE_MAP = /(?<=\/\/# sourceMappingURL=data:[^,\n]*base64,)[\w+/=]+(?=\s*$)/;

/** Makes ts-jest's source map lead to the file as it was written. */
function remap<T extends { code: string }>(output: T, step: Transformed | undefined): T {
  if (step === undefined) return output;
  const code = output.code.replace(INLINE_MAP, (encoded) => {
    const maps = [Buffer.from(encoded, 'base64').toString(), step.map.toString()];
    return Buffer.from(remapping(maps, () => null).toString()).toString('base64');
  });
  return { ...output, code };
}

function createTransformer({
  root,
  paths,
  ...forTsJest
}: Options & Record<string, unknown> = {}): object {
  checkOptions({ root, paths });
  const tsJest = new TsJestTransformer(forTsJest);
  const through =
    <R>(
      next: (source: string, file: string, jest: TsJestTransformOptions, step?: Transformed) => R,
    ) =>
    (source: string, file: string, jest: TsJestTransformOptions): R => {
      const step = transform(source, file, { root: root ?? jest.config.rootDir, paths });
      return next(step?.code ?? source, file, jest, step);
    };
  return {
    getCacheKey: through((source, file, jest) => tsJest.getCacheKey(source, file, jest)),
    process: through((source, file, jest, step) => remap(tsJest.process(source, file, jest), step)),
    processAsync: through(async (source, file, jest, step) =>
      remap(await tsJest.processAsync(source, file, jest), step),
    ),
  };
}

/** A Jest transformer, to use in place of ts-jest. It takes ts-jest's options beside its own. */
export default { createTransformer };
export type { Options };
