import { relative, sep } from 'node:path';
import MagicString, { type SourceMap } from 'magic-string';
import { parseSync, type ImportDeclaration } from 'oxc-parser';
import type { Options } from '../options.js';
import { findClasses, type FoundClass, type Slot } from './classes.js';
import type { Dependency } from './dependency.js';
import { canLoad } from './modules.js';
import { spellTypeArguments } from './type-arguments.js';

export const TYPESCRIPT = /(?<!\.d)\.([cm]?ts|tsx)$/;

/** The decorator is written, or imported under another name. */
const MAY_HAVE_INJECTABLE = /@[^\s(]*Injectable|Injectable\s*(as\b|\/[*/])/;

export interface Transformed {
  readonly code: string;
  readonly map: SourceMap;
}

/** Text as a string literal that stays on its line. */
const quote = (text: string): string =>
  JSON.stringify(text).replace(
    /[\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16)}`,
  );

/**
 * Gives each class a static method that describes its dependencies, which core calls at `build()`.
 * What it adds is valid, type-correct TypeScript, and moves no line. `undefined` if nothing changes.
 */
export function transform(code: string, file: string, options: Options): Transformed | undefined {
  if (!TYPESCRIPT.test(file) || !MAY_HAVE_INJECTABLE.test(code) || !code.includes('tenon-di'))
    return undefined;
  const writer = new Writer(code, file, options);
  const { program, errors } = parseSync(file, code, { preserveParens: false });
  const [error] = errors;
  if (error !== undefined) {
    throw new SyntaxError(
      `${writer.path}:${writer.lineAt(error.labels[0]?.start ?? 0)}: ${error.message}`,
    );
  }
  const classes = findClasses(program, code);
  // The parser's result keeps the tree until a full collection, which costs a fifth of the time.
  program.body = [];
  if (classes.length === 0) return undefined;
  for (const found of classes) writer.describe(found);
  const { output } = writer;
  return {
    code: output.toString(),
    map: output.generateMap({ source: file, hires: 'boundary', includeContent: true }),
  };
}

class Writer {
  readonly output: MagicString;
  readonly path: string;
  private readonly code: string;
  private readonly file: string;
  private readonly recordsPaths: boolean;
  private readonly lineStarts: number[];
  /** By import: the name of the namespace that was added for it, if it can be loaded. */
  private readonly namespaces = new Map<ImportDeclaration, string | undefined>();
  private prefix = '__tenon';

  constructor(code: string, file: string, { root = process.cwd(), paths = true }: Options) {
    this.output = new MagicString(code);
    this.path = relative(root, file).split(sep).join('/');
    this.code = code;
    this.file = file;
    this.recordsPaths = paths;
    this.lineStarts = [
      0,
      ...Array.from(code.matchAll(/\r\n?|[\n\u2028\u2029]/g), (end) => end.index + end[0].length),
    ];
    while (code.includes(this.prefix)) this.prefix += '_';
  }

  lineAt(offset: number): number {
    const next = this.lineStarts.findIndex((start) => start > offset);
    return next < 0 ? this.lineStarts.length : next;
  }

  describe({ node, parameters, properties, mayBeWrapped }: FoundClass): void {
    // Before the first default, core knows from the constructor's length what is required.
    const list = (slots: Slot[]): string =>
      `[${slots
        .map((slot, i) =>
          this.slot(
            slot,
            slots.slice(0, i).some(({ hasDefault }) => hasDefault),
          ),
        )
        .join(', ')}]`;
    const fields = [`name: ${quote(node.id?.name ?? '')}`];
    if (this.recordsPaths) fields.push(`file: ${quote(this.path)}`);
    if (node.abstract) fields.push('isAbstract: true');
    if (mayBeWrapped && node.id) fields.push(`self: (): unknown => ${node.id.name}`);
    if (parameters !== undefined) fields.push(`parameters: ${list(parameters)}`);
    if (properties.length > 0) fields.push(`properties: ${list(properties)}`);
    const method = `static [globalThis.Symbol.for("tenon.compiled.v1")](): unknown { return { ${fields.join(', ')} }; }`;
    this.output.appendLeft(node.body.end - 1, `; /* istanbul ignore next */ ${method} `);
  }

  private slot(
    { name, offset, type, dependency, hasDefault, isRequired }: Slot,
    followsDefault: boolean,
  ): string {
    const fields = [`name: ${quote(name)}`];
    if (this.recordsPaths) fields.push(`line: ${this.lineAt(offset)}`);
    if (type !== undefined)
      fields.push(`type: ${quote(this.code.slice(type.start, type.end).replace(/\s+/g, ' '))}`);
    const key = dependency && this.key(dependency);
    if (key !== undefined)
      fields.push(`key: (): unknown => ${key}`, `forms: ${JSON.stringify(dependency!.forms)}`);
    const typeArguments = dependency && spellTypeArguments(dependency, this.code);
    if (typeArguments !== undefined) fields.push(`typeArguments: ${quote(typeArguments)}`);
    if (hasDefault) fields.push('hasDefault: true');
    if (isRequired && followsDefault) fields.push('isRequired: true');
    return `{ ${fields.join(', ')} }`;
  }

  /** Members are read with `Reflect.get`, so that no tool objects to one that is only a type. */
  private key({ binding, path }: Dependency): string | undefined {
    const read = (holder: string, members: readonly string[]): string =>
      members.reduce(
        (object, member) => `globalThis.Reflect.get(${object}, ${quote(member)})`,
        holder,
      );
    if (binding === undefined) return read('globalThis', path);
    if (binding.kind !== 'import') return read(path[0]!, path.slice(1));
    const namespace = this.namespaceOf(binding.declaration);
    return namespace && read(namespace, [...binding.path, ...path.slice(1)]);
  }

  /** Even a plain import may name only a type, or be dropped as unused; a namespace always links. */
  private namespaceOf(declaration: ImportDeclaration): string | undefined {
    if (!this.namespaces.has(declaration)) {
      const specifier = declaration.source.value;
      const name = canLoad(specifier, this.file)
        ? `${this.prefix}${this.namespaces.size}`
        : undefined;
      if (name !== undefined)
        this.output.appendLeft(declaration.end, `; import * as ${name} from ${quote(specifier)};`);
      this.namespaces.set(declaration, name);
    }
    return this.namespaces.get(declaration);
  }
}
