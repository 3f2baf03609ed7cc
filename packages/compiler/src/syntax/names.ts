// What a name means at a place in a file, from that file's syntax alone.
import type {
  BindingPattern,
  Class,
  ExportSpecifier,
  ModuleExportName,
  Node,
  TSEnumDeclaration,
  TSType,
} from 'oxc-parser';

export interface Import {
  readonly kind: 'import';
  readonly specifier: string;
  /** Empty for the whole module. */
  readonly path: readonly string[];
  readonly isTypeOnly: boolean;
  readonly isRequire?: boolean;
  /** Where its statement ends, if it declares a name. */
  readonly end?: number;
}

export interface Local {
  readonly kind: 'local';
  readonly is: 'class' | 'function' | 'variable' | 'namespace' | 'enum';
  readonly isAbstract?: boolean | undefined;
  /** Whether it is only declared, and defined elsewhere if at all. */
  readonly isAmbient?: boolean;
  /** The namespace that exports it, where it is seen from another block of that namespace. */
  readonly holder?: string | undefined;
  /** What the members of an enum are. */
  readonly holds?: 'Number' | 'String' | 'Object';
  /** The static members of a class, or those of a variable whose type lists them all. */
  readonly members?: readonly string[] | undefined;
}

export type Binding =
  | Import
  | Local
  /** Another name for a path, as `import A = B.C` and `export { a as b }` give. */
  | {
      readonly kind: 'same';
      readonly path: readonly string[];
      readonly names: Names;
      readonly isTypeOnly: boolean;
    }
  /** An interface or alias, which a value of the same name may stand for. */
  | { readonly kind: 'type'; readonly alias?: Alias }
  | { readonly kind: 'type-parameter' };

/** What a type alias stands for, with the names that are in force there. */
export interface Alias {
  readonly type: TSType;
  readonly names: Names;
}

/** The declarations of one block, function or class, or the exports of a namespace. */
export class Names {
  private types = new Map<string, Binding>();
  private values = new Map<string, Binding>();
  /** By namespace: what all of its blocks export. */
  private spaces = new Map<string, Names>();
  private readonly outer: Names | undefined;
  private readonly holder: string | undefined;

  constructor(outer?: Names, holder?: string) {
    this.outer = outer;
    this.holder = holder;
  }

  type(name: string): Binding | undefined {
    return this.types.get(name) ?? this.outer?.type(name);
  }

  value(name: string): Binding | undefined {
    return this.values.get(name) ?? this.outer?.value(name);
  }

  space(name: string): Names | undefined {
    return this.spaces.get(name) ?? (this.values.has(name) ? undefined : this.outer?.space(name));
  }

  /** What is declared here itself: the value if there is one, and else the type. */
  own(name: string): Binding | undefined {
    return this.values.get(name) ?? this.types.get(name);
  }

  /** The names that are declared here itself. */
  declared(): string[] {
    return [...this.values.keys(), ...this.types.keys()];
  }

  /** The type alias of this file that a path names, if it names one. */
  aliasOf([name = '', ...members]: readonly string[]): Alias | undefined {
    const binding = members.length === 0 ? this.type(name) : undefined;
    return binding?.kind === 'type' ? binding.alias : undefined;
  }

  /** The names in force inside `node`. */
  inside(node: Node, isAmbient = false): Names {
    if (node.type === 'TSModuleDeclaration')
      return pathOf(node.id).reduce<Names>((outer, name) => outer.withExportsOf(name), this);
    let statements = 'body' in node && Array.isArray(node.body) ? (node.body as Node[]) : [];
    // An exported namespace is among the exports already, merged with its other blocks.
    if (node.type === 'TSModuleBlock' && this.holder !== undefined)
      statements = statements.filter((each) => exportedBy(each)?.type !== 'TSModuleDeclaration');
    const parameters = 'params' in node && 'body' in node ? node.params : [];
    const typeParameters = ('typeParameters' in node && node.typeParameters?.params) || [];
    if (statements.length + parameters.length + typeParameters.length === 0) return this;

    const names = new Names(this);
    for (const statement of statements) names.declare(statement, isAmbient);
    for (const parameter of parameters)
      for (const name of boundBy(parameter))
        names.values.set(name, { kind: 'local', is: 'variable' });
    for (const { name } of typeParameters) names.types.set(name.name, { kind: 'type-parameter' });
    return names;
  }

  /** The names in force for `import('specifier').name`. */
  withImport(name: string, specifier: string): Names {
    const names = new Names(this);
    names.declareBoth(name, { kind: 'import', specifier, path: [name], isTypeOnly: true });
    return names;
  }

  private withExportsOf(name: string): Names {
    const space = this.space(name);
    if (space === undefined) return this;
    const names = new Names(this, name);
    [names.types, names.values, names.spaces] = [space.types, space.values, space.spaces];
    return names;
  }

  private declare(node: Node, inAmbient: boolean): void {
    const isAmbient = inAmbient || ('declare' in node && node.declare === true);
    const local = (is: Local['is']): Local => ({
      kind: 'local',
      is,
      isAmbient,
      holder: this.holder,
    });
    switch (node.type) {
      case 'ImportDeclaration':
        for (const each of node.specifiers) {
          const isNamed = each.type === 'ImportSpecifier';
          const name = isNamed ? textOf(each.imported) : 'default';
          this.declareBoth(each.local.name, {
            kind: 'import',
            specifier: node.source.value,
            path: each.type === 'ImportNamespaceSpecifier' ? [] : [name],
            isTypeOnly: node.importKind === 'type' || (isNamed && each.importKind === 'type'),
            end: node.end,
          });
        }
        return;
      case 'TSImportEqualsDeclaration': {
        const [target, isTypeOnly] = [node.moduleReference, node.importKind === 'type'];
        const specifier = target.type === 'TSExternalModuleReference' && target.expression.value;
        return this.declareBoth(
          node.id.name,
          specifier === false
            ? { kind: 'same', path: pathOf(target), names: this, isTypeOnly }
            : { kind: 'import', specifier, path: [], isTypeOnly, isRequire: true },
        );
      }
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
        if (node.declaration) this.declare(node.declaration, isAmbient);
        return;
      case 'VariableDeclaration':
        for (const { id } of node.declarations)
          for (const name of boundBy(id))
            this.values.set(name, { ...local('variable'), members: propertiesOf(id) });
        return;
      case 'FunctionDeclaration':
      case 'TSDeclareFunction':
        if (node.id) this.values.set(node.id.name, local('function'));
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
      case 'TSModuleDeclaration': {
        if (node.global) return;
        const value = holdsValues(node) ? local('namespace') : undefined;
        const space = pathOf(node.id).reduce<Names>((at, name) => at.open(name, value), this);
        if (space !== this) space.declareExports(node.body?.body ?? [], isAmbient);
        return;
      }
      case 'ClassDeclaration':
        if (node.id)
          this.declareBoth(node.id.name, {
            ...local('class'),
            members: staticsOf(node),
            isAbstract: node.abstract,
          });
        return;
      case 'TSEnumDeclaration':
        this.declareBoth(node.id.name, { ...local('enum'), holds: membersOf(node) });
    }
  }

  private declareBoth(name: string, binding: Binding): void {
    this.types.set(name, binding);
    if (binding.kind === 'local' || this.values.get(name)?.kind !== 'local')
      this.values.set(name, binding);
  }

  private open(name: string, value: Local | undefined): Names {
    if (!this.types.has(name)) this.types.set(name, { kind: 'type' });
    if (value && !this.values.has(name)) this.values.set(name, { ...value, holder: this.holder });
    if (!this.spaces.has(name)) this.spaces.set(name, new Names(this, name));
    return this.spaces.get(name)!;
  }

  private declareExports(statements: Node[], isAmbient: boolean): void {
    const listed: ExportSpecifier[] = [];
    for (const statement of statements) {
      if (isAmbient || exportedBy(statement)) this.declare(statement, isAmbient);
      if (statement.type === 'ExportNamedDeclaration') listed.push(...statement.specifiers);
    }
    for (const { local, exported } of listed) {
      const path = [textOf(local)];
      const names = this.own(path[0]!) ? this : this.outer!;
      if (!this.own(textOf(exported)))
        this.declareBoth(textOf(exported), { kind: 'same', path, names, isTypeOnly: false });
    }
  }
}

const exportedBy = (node: Node): Node | null =>
  node.type === 'ExportNamedDeclaration' ? node.declaration : null;

export const textOf = (name: ModuleExportName): string =>
  name.type === 'Literal' ? name.value : name.name;

/** The names that a declaration gives. */
export function declaredBy(node: Node): string[] {
  if (node.type === 'VariableDeclaration')
    return node.declarations.flatMap(({ id }) => boundBy(id));
  return 'id' in node && node.id ? pathOf(node.id).slice(0, 1) : [];
}

function boundBy(node: BindingPattern | Node | null): string[] {
  if (node?.type === 'Identifier') return [node.name];
  if (node?.type === 'AssignmentPattern') return boundBy(node.left);
  if (node?.type === 'RestElement') return boundBy(node.argument);
  if (node?.type === 'Property') return boundBy(node.value);
  if (node?.type === 'ObjectPattern') return node.properties.flatMap(boundBy);
  return node?.type === 'ArrayPattern' ? node.elements.flatMap(boundBy) : [];
}

const staticsOf = ({ body }: Class): string[] =>
  body.body.flatMap((member) => ('key' in member && member.static ? pathOf(member.key) : []));

function propertiesOf(variable: BindingPattern): string[] | undefined {
  const type = variable.type === 'Identifier' ? typeOf(variable) : undefined;
  if (type?.type !== 'TSTypeLiteral') return undefined;
  const names = type.members.map((member) =>
    'key' in member && !member.computed ? pathOf(member.key)[0] : undefined,
  );
  return names.every((name) => name !== undefined) ? names : undefined;
}

export const typeOf = (node: object): TSType | undefined =>
  (node as { typeAnnotation?: { typeAnnotation: TSType } | null }).typeAnnotation?.typeAnnotation;

function membersOf({ body: { members } }: TSEnumDeclaration): 'Number' | 'String' | 'Object' {
  const texts = members.filter(
    ({ initializer: value }) =>
      value?.type === 'TemplateLiteral' ||
      (value?.type === 'Literal' && typeof value.value === 'string'),
  );
  return texts.length === 0 ? 'Number' : texts.length === members.length ? 'String' : 'Object';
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
