import type { Node } from 'oxc-parser';
import { declaredBy, pathOf, textOf, type Binding, type Import, type Names } from './names.js';

/** What a file, or a `declare module` block, offers to those that import it. */
export interface Exports {
  /** A type and a value of one name may come from different places. */
  readonly named: Map<string, Binding[]>;
  readonly stars: Import[];
  /** The names in `export { }` that are not marked as types, with where each begins. */
  readonly listed: { readonly binding: Binding; readonly start: number }[];
  /** The right side of `export =`. */
  assigned?: Binding;
  /** Declarations with no list of exports export all that they declare. */
  implied?: Names;
}

export function exportsOf(statements: Node[], names: Names, isAmbient: boolean): Exports {
  const exports: Exports = { named: new Map(), stars: [], listed: [] };
  let hasList = false;
  const add = (name: string, binding: Binding): void =>
    void exports.named.set(name, [...(exports.named.get(name) ?? []), binding]);
  const same = (path: string[], isTypeOnly = false): Binding =>
    path.length > 0 ? { kind: 'same', path, names, isTypeOnly } : { kind: 'local', is: 'variable' };

  for (const node of statements) {
    if (node.type === 'TSExportAssignment') {
      exports.assigned = same(pathOf(node.expression));
    } else if (node.type === 'ExportAllDeclaration') {
      const isTypeOnly = node.exportKind === 'type';
      const all: Import = { kind: 'import', specifier: node.source.value, path: [], isTypeOnly };
      if (node.exported) add(textOf(node.exported), all);
      else exports.stars.push(all);
    } else if (node.type === 'ExportDefaultDeclaration') {
      const { declaration } = node;
      const path = declaration.type.endsWith('Expression') ? [] : declaredBy(declaration);
      if (path.length === 0 && declaration.type === 'ClassDeclaration')
        add('default', { kind: 'local', is: 'class' });
      else add('default', same(path.length > 0 ? path : pathOf(declaration)));
    } else if (node.type === 'ExportNamedDeclaration') {
      if (node.declaration)
        for (const name of declaredBy(node.declaration)) add(name, same([name]));
      else hasList = true;
      for (const { local, exported, exportKind, start } of node.specifiers) {
        const path = [textOf(local)];
        const isTypeOnly = node.exportKind === 'type' || exportKind === 'type';
        const binding: Binding = node.source
          ? { kind: 'import', specifier: node.source.value, path, isTypeOnly }
          : same(path, isTypeOnly);
        add(textOf(exported), binding);
        if (!isTypeOnly) exports.listed.push({ binding, start });
      }
    }
  }
  if (isAmbient && !hasList) exports.implied = names;
  return exports;
}
