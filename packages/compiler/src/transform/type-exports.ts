import { Follower } from '../project/follow.js';
import type { Project } from '../project/project.js';
import { Edits } from './edits.js';

/**
 * tsc drops a re-exported interface. A compiler that sees one file keeps it, and the module then
 * fails to link. So this writes `type` before each, unless the tsconfig leaves that to the author.
 */
export function markTypeExports(text: string, file: string, project: Project): string {
  const { isolatedModules, verbatimModuleSyntax } = project.resolver.tsconfigOf(file).options;
  if (isolatedModules || verbatimModuleSyntax || !/\bexport\s*\{/.test(text)) return text;
  const module = project.parse(file, text);
  const follower = new Follower(project, module);
  const edits = new Edits(module);
  for (const { binding, start } of module.exports?.listed ?? [])
    if (follower.isOnlyType(binding)) edits.insert(start, 'type ');
  return edits.isEmpty ? text : edits.apply().code;
}
