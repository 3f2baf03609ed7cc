import { isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import { ResolverFactory, type ResolveResult } from 'oxc-resolver';

const common = {
  extensions: ['.ts', '.tsx', '.js', '.jsx', '.mjs', '.cjs', '.node'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.js'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.mjs'],
    '.cjs': ['.cts', '.cjs'],
  },
  conditionNames: ['node', 'import', 'require', 'module', 'browser'],
  mainFields: ['main', 'module'],
};
const withPaths = new ResolverFactory({ ...common, tsconfig: 'auto' });
/** For where `paths` lead to declarations, or the tsconfig cannot be read. */
const plain = new ResolverFactory(common);

const codeIn = ({ path }: ResolveResult): string | undefined =>
  path !== undefined && /(?<!\.d)\.([cm]?[jt]sx?|node)$/.test(path) ? path : undefined;

/** The file with the code of a module, by TypeScript's rules for extensions and `paths`. */
export function findCode(specifier: string, importer: string): string | undefined {
  const find = (): string | undefined =>
    codeIn(withPaths.resolveFileSync(importer, specifier)) ??
    codeIn(plain.sync(dirname(importer), specifier));
  const found = find();
  if (found !== undefined) return found;
  // In watch mode, the file may be newer than what the resolvers remember.
  withPaths.clearCache();
  plain.clearCache();
  return find();
}

/** False for a `.d.ts` file or a package of types only, whose import would fail. */
export const canLoad = (specifier: string, importer: string): boolean =>
  isBuiltin(specifier) || findCode(specifier, importer) !== undefined;
