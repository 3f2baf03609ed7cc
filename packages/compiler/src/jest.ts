import { resolve } from 'node:path';
import { TsJestTransformer, type TsJestTransformOptions } from 'ts-jest';
import { chain, withSource } from './hosts/compile.js';
import { print } from './hosts/warnings.js';
import { checkOptions, type Options } from './options.js';
import { Project } from './project/project.js';
import { specifiersToAsk, transform, type Output } from './transform/transform.js';

const INLINE_MAP = /(?<=\/\/# sourceMappingURL=data:[^,\n]*base64,)[\w+/=]+(?=\s*$)/;

/** Makes ts-jest's source map lead to the file as it was written. */
function remap<T extends { code: string }>(output: T, file: string, step?: Output): T {
  if (step === undefined) return output;
  const code = output.code.replace(INLINE_MAP, (encoded) => {
    const map = chain(Buffer.from(encoded, 'base64').toString(), step);
    return Buffer.from(withSource(map, file)).toString('base64');
  });
  return { ...output, code };
}

/** Where `moduleNameMapper` leads a specifier, unless it only respells it. */
function mappedBy({ config }: TsJestTransformOptions, specifier: string): string | undefined {
  for (const [pattern, targets] of config.moduleNameMapper ?? []) {
    const match = new RegExp(pattern).exec(specifier);
    if (match === null) continue;
    const target = [targets].flat()[0]!;
    if (target.startsWith('$')) return undefined;
    return target.replace(/\$(\d+)/g, (_, group: string) => match[Number(group)] ?? '');
  }
  return undefined;
}

function createTransformer({
  root,
  paths,
  ...forTsJest
}: Options & Record<string, unknown> = {}): object {
  checkOptions({ root, paths });
  const tsJest = new TsJestTransformer(forTsJest);
  const { tsconfig } = forTsJest;
  // Jest makes a transformer for each test file, so a project does not outlive a change.
  let project: Project | undefined;
  const through =
    <R>(next: (source: string, file: string, jest: TsJestTransformOptions, step?: Output) => R) =>
    (source: string, file: string, jest: TsJestTransformOptions): R => {
      const { rootDir } = jest.config;
      project ??= new Project(
        typeof tsconfig === 'string'
          ? resolve(rootDir, tsconfig.replace('<rootDir>', '.'))
          : undefined,
      );
      const hostFiles = new Map<string, string | undefined>();
      for (const specifier of specifiersToAsk(source, file, project)) {
        const target = mappedBy(jest, specifier);
        hostFiles.set(specifier, target && (project.resolver.code(target, file) ?? target));
      }
      const { output, warnings } = transform(source, file, project, {
        root: root ?? rootDir,
        paths,
        hostFiles,
      });
      print(warnings);
      return next(output?.code ?? source, file, jest, output);
    };
  return {
    getCacheKey: through((source, file, jest) => tsJest.getCacheKey(source, file, jest)),
    process: through((source, file, jest, step) =>
      remap(tsJest.process(source, file, jest), file, step),
    ),
    processAsync: through(async (source, file, jest, step) =>
      remap(await tsJest.processAsync(source, file, jest), file, step),
    ),
  };
}

/** A Jest transformer, to use in place of ts-jest. It takes ts-jest's options beside its own. */
export default { createTransformer };
export type { Options };
