// What a name means at a place in a file, from that file's syntax alone.
import type { BindingPattern, ImportDeclaration, Node, TSType } from 'oxc-parser';

export type Binding =
  | {
      readonly kind: 'import';
      readonly declaration: ImportDeclaration;
      readonly path: readonly string[];
    }
  | { readonly kind: 'local' }
  /** An interface or alias, which a value of the same name may stand for. */
  | { readonly kind: 'type'; readonly alias?: Alias }
  | { readonly kind: 'type-parameter' };

/** What a type alias stands for, with the names that are in force there. */
export interface Alias {
  readonly type: TSType;
  readonly names: Names;
}

const TENON = new Set(['tenon-di', '@tenon-di/core']);

/** The declarations of one block, function or class. */
export class Names {
  private readonly types = new Map<string, Binding>();
  private readonly values = new Map<string, Binding>();
  private readonly outer: Names | undefined;

  constructor(outer?: Names) {
    this.outer = outer;
  }

  type(name: string): Binding | undefined {
    return this.types.get(name) ?? this.outer?.type(name);
  }

  value(name: string): Binding | undefined {
    return this.values.get(name) ?? this.outer?.value(name);
  }

  /** The type alias of this file that a path names, if it names one. */
  aliasOf([name = '', ...members]: readonly string[]): Alias | undefined {
    const binding = members.length === 0 ? this.type(name) : undefined;
    return binding?.kind === 'type' ? binding.alias : undefined;
  }

  /** The names in force inside `node`. */
  inside(node: Node): Names {
    const statements = 'body' in node && Array.isArray(node.body) ? (node.body as Node[]) : [];
    const parameters = 'params' in node && 'body' in node ? node.params : [];
    const typeParameters = ('typeParameters' in node && node.typeParameters?.params) || [];
    if (statements.length + parameters.length + typeParameters.length === 0) return this;

    const names = new Names(this);
    for (const statement of statements) names.declare(statement);
    for (const parameter of parameters) names.declarePattern(parameter);
    for (const { name } of typeParameters) names.types.set(name.name, { kind: 'type-parameter' });
    return names;
  }

  private declare(node: Node): void {
    switch (node.type) {
      case 'ImportDeclaration':
        for (const specifier of node.specifiers) {
          const imported = specifier.type === 'ImportSpecifier' ? specifier.imported : undefined;
          const name =
            imported?.type === 'Literal' ? imported.value : (imported?.name ?? 'default');
          const path = specifier.type === 'ImportNamespaceSpecifier' ? [] : [name];
          this.declareBoth(specifier.local.name, { kind: 'import', declaration: node, path });
        }
        return;
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
        if (node.declaration) this.declare(node.declaration);
        return;
      case 'VariableDeclaration':
        for (const { id } of node.declarations) this.declarePattern(id);
        return;
      case 'TSInterfaceDeclaration':
        if (!this.types.has(node.id.name)) this.types.set(node.id.name, { kind: 'type' });
        return;
      case 'TSTypeAliasDeclaration':
        this.types.set(node.id.name, {
          kind: 'type',
          alias: { type: node.typeAnnotation, names: this },
        });
        return;
      case 'TSImportEqualsDeclaration':
        if (node.importKind === 'type') this.types.set(node.id.name, { kind: 'type' });
        else this.declareBoth(node.id.name, { kind: 'local' });
        return;
      case 'TSModuleDeclaration':
        if (node.id.type !== 'Identifier') return;
        if (holdsValues(node)) this.declareBoth(node.id.name, { kind: 'local' });
        else if (!this.types.has(node.id.name)) this.types.set(node.id.name, { kind: 'type' });
        return;
      case 'ClassDeclaration':
        if (node.id) this.declareBoth(node.id.name, { kind: 'local' });
        return;
      case 'TSEnumDeclaration':
        this.types.set(node.id.name, { kind: 'type' });
    }
  }

  private declareBoth(name: string, binding: Binding): void {
    this.types.set(name, binding);
    if (this.values.get(name)?.kind !== 'local') this.values.set(name, binding);
  }

  private declarePattern(node: BindingPattern | Node | null): void {
    if (node?.type === 'Identifier') this.values.set(node.name, { kind: 'local' });
    else if (node?.type === 'AssignmentPattern') this.declarePattern(node.left);
    else if (node?.type === 'RestElement') this.declarePattern(node.argument);
    else if (node?.type === 'Property') this.declarePattern(node.value);
    else if (node?.type === 'ObjectPattern')
      node.properties.forEach((each) => this.declarePattern(each));
    else if (node?.type === 'ArrayPattern')
      node.elements.forEach((each) => this.declarePattern(each));
  }
}

/** Whether a statement of a namespace, or the namespace itself, exists at run time. */
function holdsValues(node: Node | null | undefined): boolean {
  if (node?.type === 'TSModuleDeclaration')
    return !node.declare && (node.body?.body.some(holdsValues) ?? false);
  if (node?.type === 'ExportNamedDeclaration') return holdsValues(node.declaration);
  return !!node && node.type !== 'TSInterfaceDeclaration' && node.type !== 'TSTypeAliasDeclaration';
}

/** `a.b.c` as a list, whether in a type or an expression. Empty for anything else. */
export function pathOf(node: Node): string[] {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'TSQualifiedName') return [...pathOf(node.left), node.right.name];
  if (node.type !== 'MemberExpression' || node.computed) return [];
  const object = pathOf(node.object);
  return object.length === 0 ? [] : [...object, node.property.name];
}

/** The export of Tenon that a path names, if it names one. */
export function tenonExport(
  binding: Binding | undefined,
  members: readonly string[],
): string | undefined {
  if (binding?.kind !== 'import' || !TENON.has(binding.declaration.source.value)) return undefined;
  return [...binding.path, ...members].join('.');
}
