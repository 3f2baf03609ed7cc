import { parseSync, type Class, type Node, type OxcError, type Program } from 'oxc-parser';
import { exportsOf, type Exports } from './exports.js';
import { Names } from './names.js';
import { forEachChild, hasMark, usesOf, type Uses } from './uses.js';

export const TYPESCRIPT = /(?<!\.d)\.([cm]?ts|tsx)$/;
export const DECLARATIONS = /\.d\.[cm]?ts$/;
const REFERENCE = /^\/\/\/\s*<reference\s+path\s*=\s*["'](.+?)["']/gm;

/** A statement that may load another module. */
export interface Load {
  readonly specifier: string;
  /** The names that it imports without `type`. With none, it loads whatever the code uses. */
  readonly locals: readonly string[] | undefined;
}

/** What is kept of a parsed file. It depends on the file's text alone. */
export interface Module {
  readonly file: string;
  readonly code: string;
  readonly error: OxcError | undefined;
  readonly names: Names;
  /** `undefined` if the syntax does not tell, as in CommonJS. */
  readonly exports: Exports | undefined;
  /** By name, its `declare module` blocks. */
  readonly blocks: ReadonlyMap<string, Exports>;
  /** The paths of its `/// <reference path>` lines, if it is a file of declarations. */
  readonly references: readonly string[];
  /** The classes that may have decorators, at any depth, with the names in force in each. */
  readonly classes: readonly (readonly [Class, Names])[];
  readonly loads: readonly Load[];
  /** Where each import statement ends. */
  readonly importEnds: readonly number[];
  readonly uses: Uses | undefined;
  readonly hasModuleSyntax: boolean;
  /** Whether it has `import.meta` or a top-level `await`, which CommonJS cannot express. */
  readonly needsModule: boolean;
}

export function parseModule(file: string, code: string): Module {
  const { program, errors, module } = parseSync(file, code, { preserveParens: false });
  const isAmbient = DECLARATIONS.test(file);
  const { body } = program;
  const names = new Names().inside(program, isAmbient);
  const blocks = new Map<string, Exports>();
  for (const node of body) {
    if (node.type === 'TSModuleDeclaration' && node.id.type === 'Literal' && node.body)
      blocks.set(node.id.value, exportsOf(node.body.body, names.inside(node.body, true), true));
  }
  const hasModuleSyntax = body.some(({ type }) => /^(Import|Export)/.test(type));
  const showsExports = hasModuleSyntax || body.some(({ type }) => type === 'TSExportAssignment');
  const loads = body.flatMap(loadOf);
  const imported = loads.flatMap(({ locals = [] }) => locals);
  const uses = isAmbient ? undefined : usesOf(program, code, imported);
  return {
    file,
    code,
    error: errors[0],
    names,
    exports: showsExports ? exportsOf(body, names, isAmbient) : undefined,
    blocks,
    references: isAmbient ? Array.from(code.matchAll(REFERENCE), (match) => match[1]!) : [],
    classes: isAmbient ? [] : takeClasses(program, names, code),
    loads,
    importEnds: body.filter(isImport).map(({ end }) => end),
    uses,
    hasModuleSyntax,
    needsModule: module.importMetas.length > 0 || uses?.hasTopLevelAwait === true,
  };
}

const isImport = ({ type }: Node): boolean =>
  type === 'ImportDeclaration' || type === 'TSImportEqualsDeclaration';

function loadOf(node: Node): Load[] {
  if (node.type === 'ImportDeclaration' && node.importKind !== 'type') {
    const locals = node.specifiers
      .filter((each) => each.type !== 'ImportSpecifier' || each.importKind !== 'type')
      .map(({ local }) => local.name);
    const specifier = node.source.value;
    return [{ specifier, locals: node.specifiers.length > 0 ? locals : undefined }];
  }
  if (node.type === 'TSImportEqualsDeclaration' && node.importKind !== 'type') {
    const target = node.moduleReference;
    if (target.type === 'TSExternalModuleReference')
      return [{ specifier: target.expression.value, locals: [node.id.name] }];
  }
  const isExport = node.type === 'ExportAllDeclaration' || node.type === 'ExportNamedDeclaration';
  if (!isExport || !node.source || node.exportKind === 'type') return [];
  const isOfTypes =
    node.type === 'ExportNamedDeclaration' &&
    node.specifiers.every(({ exportKind }) => exportKind === 'type');
  return [{ specifier: node.source.value, locals: isOfTypes ? [] : undefined }];
}

/** The bodies of methods are dropped: they are most of the tree, and keeping it is slow. */
function takeClasses(program: Program, top: Names, code: string): [Class, Names][] {
  const found: [Class, Names][] = [];
  const marks = Array.from(code.matchAll(/@/g), ({ index }) => index);
  // Most of a file has no decorator in it. One may stand before the `export` of its class.
  const mayBeDecorated = (node: Node): boolean =>
    node.type === 'ClassDeclaration' || node.type.startsWith('Export') || hasMark(node, marks);

  const visit = (node: Node, names: Names): void => {
    const isClass = node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
    if (isClass && !node.declare) found.push([node, names]);
    forEachChild(node, (child) => {
      if (mayBeDecorated(child)) visit(child, names.inside(child));
    });
    for (const member of isClass ? node.body.body : [])
      if (member.type === 'MethodDefinition' && member.value.body) member.value.body.body = [];
  };
  if (marks.length > 0) visit(program, top);
  return found;
}
