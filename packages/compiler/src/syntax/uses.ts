import { visitorKeys, type Node, type Program } from 'oxc-parser';
import { codeRunBy, isCall } from './calls.js';

/** Which of its imports a file's code reads. A name that shadows another counts as that one. */
export interface Uses {
  readonly ever: Set<string>;
  /** Those that are read outside functions and instance fields. */
  readonly atTop: Set<string>;
  /** Those that are read while the file loads: at its top, or in its own code that is called from there. */
  readonly atLoad: Set<string>;
  hasTopLevelAwait: boolean;
}

export function forEachChild(node: Node, visit: (child: Node, key: string) => void): void {
  for (const key of visitorKeys[node.type] ?? []) {
    const child = (node as unknown as Record<string, Node | (Node | null)[] | null>)[key];
    if (!Array.isArray(child)) {
      if (child) visit(child, key);
    } else for (const each of child) if (each) visit(each, key);
  }
}

export function hasMark({ start, end }: Node, marks: readonly number[]): boolean {
  for (const mark of marks) if (mark >= start && mark < end) return true;
  return false;
}

const NO_CODE = new Set([
  'ImportDeclaration',
  'TSInterfaceDeclaration',
  'TSTypeAliasDeclaration',
  'TSTypeAnnotation',
  'TSTypeReference',
  'TSTypeParameterDeclaration',
  'TSTypeParameterInstantiation',
  'TSClassImplements',
]);

export function usesOf(program: Program, code: string, imported: readonly string[]): Uses {
  const marks: number[] = [];
  for (const name of imported)
    for (let at = code.indexOf(name); at >= 0; at = code.indexOf(name, at + 1)) marks.push(at);
  const uses: Uses = {
    ever: new Set(),
    atTop: new Set(),
    atLoad: new Set(),
    hasTopLevelAwait: false,
  };
  const runBy = codeRunBy(program);
  const called = new Set<Node>();
  const visit = (node: Node, when: 'top' | 'called' | 'later'): void => {
    const { type } = node;
    const [isAtTop, isAtLoad] = [when === 'top', when !== 'later'];
    if (NO_CODE.has(type)) return;
    // Most functions mention no import.
    if (!isAtLoad && type === 'BlockStatement' && !hasMark(node, marks)) return;
    if (type === 'ExportNamedDeclaration' && (node.source || node.exportKind === 'type')) return;
    if (type === 'Identifier' || type === 'JSXIdentifier') {
      uses.ever.add(node.name);
      if (isAtTop) uses.atTop.add(node.name);
      if (isAtLoad) uses.atLoad.add(node.name);
    } else if (isAtLoad && isCall(node)) {
      for (const each of runBy(node)) called.add(each);
    } else if (type === 'AwaitExpression' || (type === 'ForOfStatement' && node.await)) {
      uses.hasTopLevelAwait ||= isAtTop;
    } else if (type === 'VariableDeclaration' && node.kind === 'await using') {
      uses.hasTopLevelAwait ||= isAtTop;
    }
    const later =
      'params' in node
        ? 'body'
        : type === 'PropertyDefinition' && !node.static
          ? 'value'
          : type === 'ExportSpecifier' && 'local';
    forEachChild(node, (child, key) => {
      const isLabel = key === 'key' || key === 'property' || key === 'exported';
      if (!isLabel || (node as { computed?: boolean }).computed)
        visit(child, key === later ? 'later' : when);
    });
  };
  visit(program, 'top');
  for (const node of called) visit(node, 'called');
  return uses;
}
