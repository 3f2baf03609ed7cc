import { writeSync } from 'node:fs';
import type { Project } from '../project/project.js';
import { readText } from '../project/text.js';
import { TYPESCRIPT } from '../syntax/module.js';
import { planOf } from '../transform/plan.js';
import { mayHaveDecorators } from '../transform/transform.js';

const printed = new Set<string>();

/** For hosts that take no warnings. The write is synchronous, as the process may be about to fail. */
export function print(warnings: readonly string[]): void {
  for (const warning of warnings) {
    if (!printed.has(warning)) writeSync(2, `@tenon-di/compiler: ${warning}\n`);
    printed.add(warning);
  }
}

/** Whether the file on disk has classes for the plugin to describe. */
export function hasClasses(file: string, project: Project): boolean {
  try {
    if (!TYPESCRIPT.test(file) || !mayHaveDecorators(readText(file))) return false;
  } catch {
    // A virtual module.
    return false;
  }
  const module = project.read(file);
  return module !== undefined && planOf(project, module).classes.length > 0;
}

export const takenFirst = (file: string): string =>
  `Another plugin took ${file} first, so the types of its constructors were not read. Put tenon() before the plugin that compiles TypeScript.`;
