import MagicString, { SourceMap } from 'magic-string';
import type { Module } from '../syntax/module.js';
import type { Value } from './values.js';

/** Text as a string literal that stays on its line. */
export const quote = (text: string): string =>
  JSON.stringify(text).replace(
    /[\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16)}`,
  );

/** What is added to one file. Nothing is removed, and no line moves. */
export class Edits {
  /** Starts the names that are added, and is nowhere in the file. */
  readonly prefix: string = '__tenon';
  /** By file: what to read in place of an import of it. */
  readonly deferred = new Map<string | undefined, string>();
  private readonly module: Module;
  /** Gives the import of a value that suits the host. */
  private readonly choose: (value: Value) => Value;
  private readonly insertions = new Map<number, string>();
  private readonly imports = new Map<string, string>();

  constructor(module: Module, choose = (value: Value): Value => value) {
    this.choose = choose;
    this.module = module;
    while (module.code.includes(this.prefix)) this.prefix += '_';
  }

  get isEmpty(): boolean {
    return this.insertions.size === 0;
  }

  insert(offset: number, text: string): void {
    this.insertions.set(offset, (this.insertions.get(offset) ?? '') + text);
  }

  /** An expression for a value. It adds the import that the value needs. */
  read(value: Value): string {
    const { path, source, offset } = this.choose(value);
    const reflect = (holder: string, members: readonly string[]): string =>
      members.reduce((object, name) => `globalThis.Reflect.get(${object}, ${quote(name)})`, holder);
    const [first = '', ...members] = path;
    if (source === undefined) return reflect(first, members);
    const late = this.deferred.get(source.file);
    if (late !== undefined) return reflect(late, path);
    const from = `from ${quote(source.specifier)}`;
    const at = source.after ?? this.endOfImports(offset);
    if (source.by === 'name' && /^[\p{ID_Continue}$]+$/u.test(first))
      return reflect(this.import(`{ ${first} as `, ` } ${from}`, at), members);
    const all = this.import('* as ', ` ${from}`, at);
    let exported =
      source.by === 'reflection' ? reflect(all, [first]) : `(${all} as any)[${quote(first)}]`;
    if (source.mayHideNames && first !== 'default')
      exported += ` ?? ${reflect(all, ['default', first])}`;
    return reflect(exported, members);
  }

  /** The file's own imports load first. In CommonJS one runs where it stands: before the use. */
  private endOfImports(use: number): number {
    const ends = this.module.importEnds;
    return ends.filter((each) => each <= use).at(-1) ?? ends.at(-1)!;
  }

  private import(before: string, after: string, at: number): string {
    const key = `${before}${after}${at}`;
    let name = this.imports.get(key);
    if (name === undefined) {
      name = `${this.prefix}${this.imports.size}`;
      this.imports.set(key, name);
      this.insert(at, `; import ${before}${name}${after};`);
    }
    return name;
  }

  apply(): { code: string; map: SourceMap } {
    const { code, file } = this.module;
    const output = new MagicString(code);
    const insertions = [...this.insertions].sort(([a], [b]) => a - b);
    for (const [offset, text] of insertions) output.appendLeft(offset, text);
    const map = output.generateDecodedMap({ hires: 'boundary', includeContent: true });

    // Added text is mapped to no source, so that coverage does not count it.
    let [line, start, shift] = [0, 0, 0];
    for (const [offset, text] of insertions) {
      for (let end; (end = code.indexOf('\n', start)) >= 0 && end < offset; line++)
        [start, shift] = [end + 1, 0];
      const column = offset - start + shift;
      const segments = (map.mappings[line] ??= []);
      const next = segments.findIndex(([each]) => each >= column);
      segments.splice(next < 0 ? segments.length : next, 0, [column]);
      shift += text.length;
    }
    return { code: output.toString(), map: new SourceMap({ ...map, sources: [file] }) };
  }
}
