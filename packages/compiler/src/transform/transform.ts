import { relative, sep } from 'node:path';
import type { SourceMap } from 'magic-string';
import type { Options } from '../options.js';
import type { Project } from '../project/project.js';
import { lineAt } from '../project/text.js';
import { TYPESCRIPT, type Module } from '../syntax/module.js';
import { leadsBack } from './barrels.js';
import { hazardsOf, type Hazard } from './cycles.js';
import { describe } from './describe.js';
import { DesignTypes } from './design-types.js';
import { Edits } from './edits.js';
import { namesInjectable, planOf, valuesIn } from './plan.js';
import { forHost, type HostFiles, type Source, type Value } from './values.js';

/** A barrel may give `Injectable` any name, so any decorator could be it. */
export const mayHaveDecorators = (code: string): boolean =>
  /(?<!['"]|\* )@[\p{ID_Start}$_(]/u.test(code) && /\bclass\b/.test(code);

export interface Settings extends Options {
  /** Whether the plugin compiles the file too, so that `emitDecoratorMetadata` is its job. */
  readonly compiles?: boolean;
  /** What the host says of `specifiersToAsk`. Without it, an alias becomes a relative path. */
  readonly hostFiles?: HostFiles;
  /** Whether the host runs tests, which may mock a barrel. */
  readonly isTest?: boolean;
  /** Gives an expression for a module, if the host can load it later than an import would. */
  readonly defer?: (source: Source, hazard: Hazard) => string | undefined;
}

export interface Output {
  readonly code: string;
  readonly map: SourceMap;
}

export interface Transformed {
  /** `undefined` if nothing changes. */
  readonly output?: Output | undefined;
  /** Whether the file has classes of Tenon's. */
  readonly isOurs: boolean;
  readonly warnings: readonly string[];
  /** The warnings of cycles that a host with no `defer` gets. */
  readonly cycles: readonly string[];
  /** The other files that the output depends on. */
  readonly read: readonly string[];
  /** Those that it would depend on if they existed. */
  readonly missing: readonly string[];
}

const UNTOUCHED: Transformed = { isOurs: false, warnings: [], cycles: [], read: [], missing: [] };

/** The aliases of a file's types, which stay as they are written if the host knows them. */
export function specifiersToAsk(text: string, file: string, project: Project): string[] {
  if (!TYPESCRIPT.test(file) || !mayHaveDecorators(text)) return [];
  const module = project.parse(file, text);
  if (module.error !== undefined) return [];
  const values = [...planOf(project, module).readings.values()].flatMap(valuesIn);
  const written = values.flatMap(({ asWritten = [] }) => asWritten);
  return [...new Set(written.map(({ source }) => source!.specifier))];
}

/**
 * Gives each class a static method that describes its dependencies, which core calls at `build()`.
 * What it adds is valid, type-correct TypeScript, and moves no line.
 */
export function transform(
  text: string,
  file: string,
  project: Project,
  settings: Settings,
): Transformed {
  if (!TYPESCRIPT.test(file) || !mayHaveDecorators(text)) return UNTOUCHED;
  const module = project.parse(file, text);
  const { code, error } = module;
  const show = (path: string): string =>
    relative(settings.root ?? process.cwd(), path)
      .split(sep)
      .join('/');
  if (error !== undefined) {
    if (!namesInjectable(code)) return UNTOUCHED;
    const line = lineAt(code, error.labels[0]?.start ?? 0);
    throw new SyntaxError(`${show(file)}:${line}: ${error.message}`);
  }

  const { classes, follower, readings: wanted } = planOf(project, module);
  const { options, files, fault } = project.resolver.tsconfigOf(file);
  const keepsBarrel = (barrel: string): boolean =>
    settings.isTest === true && !leadsBack(project, barrel, file);
  const edits = new Edits(module, (value) => forHost(value, settings.hostFiles, keepsBarrel));
  const isOurs = classes.length > 0;
  const warnings = new Set(isOurs && fault ? [`${fault} Its paths are not followed.`] : []);
  const readings = new Map(wanted);
  const hazards = isOurs ? hazardsOf(project, module, 'atLoad') : new Map<string, Hazard>();
  const plainHazards = hazards.size > 0 ? hazardsOf(project, module, 'atTop') : hazards;
  const cycles = new Set<string>();
  for (const [slot, reading] of hazards.size > 0 ? wanted : []) {
    for (const value of valuesIn(reading)) {
      const hazard = hazards.get(value.source?.file ?? '');
      if (hazard === undefined) continue;
      // A class can do without these, so they are not worth a program that may not load. A use
      // inside a call is less sure to happen, and does not change what is injected.
      const isSpared =
        (reading.parameters !== undefined || value !== reading.key) &&
        plainHazards.has(value.source!.file!);
      const warning = explain(module, value, hazard, isSpared, show);
      cycles.add(warning);
      const late = settings.defer?.(value.source!, hazard);
      if (late !== undefined) {
        edits.deferred.set(value.source!.file, late);
        continue;
      }
      if (isSpared && reading.parameters) readings.delete(slot);
      else if (isSpared) readings.set(slot, { ...reading, typeArgument: undefined });
      warnings.add(warning);
    }
  }

  const path = settings.paths === false ? undefined : show(file);
  for (const found of classes) describe(found, { code, path, readings, edits });
  if (settings.compiles && options.experimentalDecorators && options.emitDecoratorMetadata)
    new DesignTypes(module, follower, edits, options.strictNullChecks === true).write();
  return {
    output: edits.isEmpty ? undefined : edits.apply(),
    isOurs,
    warnings: [...warnings],
    cycles: [...cycles],
    read: [...follower.read, ...(isOurs ? files : [])].filter((each) => each !== file),
    missing: [...follower.missing],
  };
}

function explain(
  { file, code }: Module,
  { path, source, offset }: Value,
  { user, name, owner }: Hazard,
  isSpared: boolean,
  show: (path: string) => string,
): string {
  const what = `${path.join('.')} from '${source!.specifier}'`;
  const deed = isSpared
    ? `the plugin does not read this type, as an import of ${what} would close a cycle`
    : `the plugin added an import of ${what}, which closes a cycle`;
  return (
    `${show(file)}:${lineAt(code, offset)}: ${deed}. ${show(user)} uses ${name} while it loads, ` +
    `which fails if ${show(owner)} is imported first. Move ${name} to a file outside the cycle, ` +
    'or inject a token in place of that class.'
  );
}
