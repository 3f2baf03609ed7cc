// A test may mock a barrel, which no plugin can tell. So in a test, `import type` loads the barrel
// that it names, unless that could close a cycle which the built program does not have.
import type { Project } from '../project/project.js';
import { isSource } from '../project/resolver.js';
import { Components } from './components.js';
import { planOf, valuesIn } from './plan.js';

const graphs = new WeakMap<Project, Components<string>>();

/** The source files that a file would load if it kept every barrel. */
function importsOf(project: Project, file: string): string[] {
  const module = project.read(file);
  if (module === undefined) return [];
  const added = [...planOf(project, module).readings.values()]
    .flatMap(valuesIn)
    .flatMap((value) => [value, ...(value.asWritten ?? [])]);
  return [
    ...[...project.loadedBy(module)].map((specifier) => project.resolver.code(specifier, file)),
    ...added.map(({ source }) => source?.file),
  ].filter((each): each is string => each !== undefined && isSource(each));
}

/** Whether a barrel that a file names may load that file in turn. */
export function leadsBack(project: Project, barrel: string, file: string): boolean {
  if (!graphs.has(project)) graphs.set(project, new Components((each) => importsOf(project, each)));
  return graphs.get(project)!.of(file).has(barrel);
}
