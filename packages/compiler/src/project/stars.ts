// Which of a barrel's `export *` statements may give a name, so that no name searches them all.
import type { Exports } from '../syntax/exports.js';
import { DECLARATIONS, type Module } from '../syntax/module.js';
import type { Import } from '../syntax/names.js';
import type { Project } from './project.js';
import { isSource } from './resolver.js';

export interface StarIndex {
  /** Of the statements whose modules show all that they export. */
  readonly byName: Map<string, Import[]>;
  /** The others, which may give any name. */
  readonly open: Import[];
  /** The files that were read for `byName`. */
  readonly files: Set<string>;
}

export class Stars {
  private readonly project: Project;
  /** `undefined` while an index is being made, since barrels may export each other. */
  private readonly indexes = new Map<Exports, StarIndex | undefined>();

  constructor(project: Project) {
    this.project = project;
  }

  of(barrel: Module, exports: Exports): StarIndex {
    const known = this.indexes.get(exports);
    if (known !== undefined) return known;
    this.indexes.set(exports, undefined);
    const index: StarIndex = { byName: new Map(), open: [], files: new Set() };
    for (const star of exports.stars) if (!this.enter(star, barrel, index)) index.open.push(star);
    this.indexes.set(exports, index);
    return index;
  }

  /** False if the names behind the statement are not all known. */
  private enter(star: Import, barrel: Module, { byName, files }: StarIndex): boolean {
    const file = this.project.resolver.types(star.specifier, barrel.file) ?? '';
    // Declarations leave it in doubt whether a name is absent, and source has to hear of that.
    const isAlike = DECLARATIONS.test(barrel.file)
      ? DECLARATIONS.test(file) && !star.isTypeOnly
      : isSource(file);
    const module = isAlike ? this.project.read(file) : undefined;
    const exports = module?.exports;
    if (!module || !exports || exports.assigned) return false;
    if (module.blocks.has(star.specifier) || module.references.length > 0) return false;
    if (this.indexes.has(exports) && this.indexes.get(exports) === undefined) return false;
    const inner = this.of(module, exports);
    if (inner.open.length > 0) return false;
    const implied = exports.implied?.declared() ?? [];
    for (const name of new Set([...exports.named.keys(), ...implied, ...inner.byName.keys()])) {
      if (!byName.has(name)) byName.set(name, []);
      byName.get(name)!.push(star);
    }
    for (const each of [file, ...inner.files]) files.add(each);
    return true;
  }
}
