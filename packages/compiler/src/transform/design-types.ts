// What `emitDecoratorMetadata` gives other libraries, where the plugin compiles in place of tsc.
// A compiler that sees one file cannot do it: it keeps the import of an interface, which then
// fails to link, and it does not know what an imported enum or alias is.
import type { Class, Decorator, Node, ParamPattern, TSType, TSTypeReference } from 'oxc-parser';
import type { Follower } from '../project/follow.js';
import type { Module } from '../syntax/module.js';
import { pathOf, typeOf, type Alias, type Names } from '../syntax/names.js';
import { quote, type Edits } from './edits.js';

const NOTHING = 'void 0';
const BY_SYNTAX: Partial<Record<TSType['type'], string>> = {
  TSStringKeyword: 'String',
  TSTemplateLiteralType: 'String',
  TSNumberKeyword: 'Number',
  TSBooleanKeyword: 'Boolean',
  TSBigIntKeyword: 'BigInt',
  TSSymbolKeyword: 'Symbol',
  TSArrayType: 'Array',
  TSTupleType: 'Array',
  TSFunctionType: 'Function',
  TSConstructorType: 'Function',
  TSVoidKeyword: NOTHING,
  TSUndefinedKeyword: NOTHING,
  TSNullKeyword: NOTHING,
  TSNeverKeyword: NOTHING,
};
const BY_LITERAL: Record<string, string> = {
  string: 'String',
  number: 'Number',
  boolean: 'Boolean',
  bigint: 'BigInt',
};

/** Where a type is written; with `aliases`, on the right side of those. */
interface Place {
  readonly module: Module;
  readonly names: Names;
  readonly aliases: readonly Alias[];
}

export class DesignTypes {
  private readonly module: Module;
  private readonly follower: Follower;
  private readonly edits: Edits;
  private readonly isStrict: boolean;
  private isUsed = false;

  constructor(module: Module, follower: Follower, edits: Edits, strictNullChecks: boolean) {
    this.module = module;
    this.follower = follower;
    this.edits = edits;
    this.isStrict = strictNullChecks;
  }

  write(): void {
    for (const [node, names] of this.module.classes) this.writeClass(node, names);
    if (!this.isUsed) return;
    const { prefix } = this.edits;
    // A class that has not loaded yet is `undefined`, as it is in tsc's CommonJS output.
    this.edits.insert(
      this.module.code.length,
      `\nfunction ${prefix}Class(read) { try { const type = read(); return typeof type === "function" ? type : type && Object; } catch {} }` +
        `function ${prefix}Design(types) { return (target, name) => { for (const key in types) globalThis.Reflect.metadata?.("design:" + key, types[key])(target, name); }; }`,
    );
  }

  private writeClass(node: Class, outer: Names): void {
    for (const member of node.body.body) {
      if (!('decorators' in member)) continue;
      const names = member.type === 'MethodDefinition' ? outer.inside(member.value) : outer;
      const of = (type: TSType | undefined): string =>
        this.serialize(type, { module: this.module, names, aliases: [] });
      if (member.type !== 'MethodDefinition') {
        this.add(member.decorators, () => `type: ${of(typeOf(member))}`);
        continue;
      }
      const { kind, value } = member;
      if (!value.body) continue;
      const decorators = [
        ...(kind === 'constructor' ? node : member).decorators,
        ...value.params.flatMap((each) => each.decorators ?? []),
      ];
      this.add(decorators, () => {
        const types = value.params
          .filter((each) => each.type !== 'Identifier' || each.name !== 'this')
          .map((each) => of(parameterType(each)));
        const result = value.returnType?.typeAnnotation;
        if (kind === 'constructor') return `paramtypes: [${types.join()}]`;
        if (kind === 'method') {
          const returned = result ? of(result) : value.async ? 'Promise' : NOTHING;
          return `type: Function, paramtypes: [${types.join()}], returntype: ${returned}`;
        }
        const setter = node.body.body.find(
          (each) =>
            each.type === 'MethodDefinition' &&
            each.kind === 'set' &&
            this.textOf(each.key) === this.textOf(member.key),
        );
        const taken = setter?.type === 'MethodDefinition' ? setter.value.params.at(-1) : undefined;
        const type = of((taken && parameterType(taken)) ?? result);
        return `type: ${type}, paramtypes: [${taken ? type : ''}]`;
      });
    }
  }

  private textOf({ start, end }: Node): string {
    return this.module.code.slice(start, end);
  }

  /** The last decorator runs first, and those of parameters count as later than their method's. */
  private add(decorators: Decorator[], fields: () => string): void {
    const last = decorators.at(-1);
    if (last === undefined) return;
    this.isUsed = true;
    this.edits.insert(last.end, ` @${this.edits.prefix}Design({ ${fields()} }) `);
  }

  private serialize(type: TSType | undefined, place: Place): string {
    switch (type?.type) {
      case undefined:
        return 'Object';
      case 'TSTypeReference':
        return this.reference(type, place);
      case 'TSTypeOperator':
        return type.operator === 'readonly' ? this.serialize(type.typeAnnotation, place) : 'Object';
      case 'TSTypePredicate':
        return type.asserts ? NOTHING : 'Boolean';
      case 'TSLiteralType': {
        const literal =
          type.literal.type === 'UnaryExpression' ? type.literal.argument : type.literal;
        return literal.type === 'Literal'
          ? (BY_LITERAL[typeof literal.value] ?? NOTHING)
          : 'String';
      }
      case 'TSUnionType':
      case 'TSIntersectionType': {
        const ignored = this.isStrict ? /^TSNever/ : /^TS(Never|Null|Undefined)/;
        const members = type.types.filter((each) => !ignored.test(each.type));
        const all = new Set(members.map((each) => this.serialize(each, place)));
        // A branded primitive is that primitive, once an alias names it.
        if (type.type === 'TSIntersectionType' && place.aliases.length > 0) all.delete('Object');
        return all.size === 1 ? [...all][0]! : 'Object';
      }
      default:
        return BY_SYNTAX[type!.type] ?? 'Object';
    }
  }

  private reference(type: TSTypeReference, { module, names, aliases }: Place): string {
    const path = pathOf(type.typeName);
    const [first = '', ...members] = path;
    const binding = names.type(first);
    const guarded = (value: string): string =>
      aliases.length > 0 ? 'Object' : `${this.edits.prefix}Class(() => ${value})`;
    if (binding === undefined) {
      if (first === 'Array' || first === 'ReadonlyArray') return 'Array';
      return guarded(`globalThis${path.map((name) => `?.[${quote(name)}]`).join('')} ?? Object`);
    }
    if (binding.kind === 'type-parameter') return 'Object';
    const found = this.follower.declarationOf(names, path, module);
    const { is, alias, holds, isTypeOnly } = found;
    if (holds) return holds;
    if (alias && found.module && !aliases.includes(alias))
      return this.serialize(alias.type, {
        module: found.module,
        names: alias.names,
        aliases: [...aliases, alias],
      });
    if (is === 'class' && isTypeOnly && aliases.length === 0) return 'Function';
    const isDeclaredConstructor = is === 'variable' && found.module?.uses === undefined;
    return (is === 'class' || isDeclaredConstructor) && !isTypeOnly
      ? guarded([first, ...members].join('.'))
      : 'Object';
  }
}

function parameterType(parameter: ParamPattern): TSType | undefined {
  const outer = parameter.type === 'TSParameterProperty' ? parameter.parameter : parameter;
  const type = typeOf(outer.type === 'AssignmentPattern' ? outer.left : outer);
  if (outer.type !== 'RestElement') return type;
  if (type?.type === 'TSTypeReference') return type.typeArguments?.params[0];
  return type?.type === 'TSArrayType' ? type.elementType : undefined;
}
