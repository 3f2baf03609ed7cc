import { otherFiles } from '../checks/other-files.js';
import { recordOutside, type Outside } from '../checks/outside.js';
import { compareWithTsc, forComparison } from '../checks/without-plugin.js';
import { count, serviceCount, summaryOf, withoutIds } from '../graph.js';
import { loadApp, type Source } from '../loading/load.js';
import { CYCLES, record, REDIRECTS, type Redirect } from '../loading/typescript/redirects.js';
import { green, listFindings, type Outcome, type Reported } from '../terminal.js';

interface Flags {
  readonly json?: boolean | undefined;
  readonly strict?: boolean | undefined;
  readonly pedantic?: boolean | undefined;
}

const NO_HANDLERS =
  'Saw no handlers. To check routes too, --load a module that makes them as it loads, or verify the app in a test.';

/** A hint, since the app has loaded here, and may never be bundled. */
const addedCycle = (warning: string): Reported => ({
  code: 'IMPORT_CYCLE',
  path: [],
  message: `The source loads here, but a bundle may crash, or get other values.\n${warning}`,
  hint: true,
});

export async function check(source: Source, { json, strict, pedantic }: Flags): Promise<Outcome> {
  const onlyWithTsc = compareWithTsc(source);
  const checkOutside = recordOutside();
  const redirects = record<Redirect>(REDIRECTS);
  const cycles = record<string>(CYCLES);
  const app = await loadApp(source);
  const { warnings: faultsOutside, graph, ...outside } = checkOutside(app);
  const problems = app.graph.problems.map(withoutIds);
  const warnings: Reported[] = [...app.graph.warnings.map(withoutIds), ...faultsOutside];
  if (problems.length === 0) warnings.push(...onlyWithTsc(warnings, graph));
  warnings.push(...otherFiles(redirects()), ...[...new Set(cycles())].map(addedCycle));

  const ok = problems.length === 0 && !warnings.some(({ hint }) => pedantic || (strict && !hint));
  const exitCode = ok ? 0 : 1;
  const hasOutside = outside.classes + outside.handlers > 0;
  if (json) {
    const services = serviceCount(app.graph);
    const report = {
      ok,
      services,
      ...(hasOutside && { outside }),
      problems,
      warnings,
      ...forComparison(graph),
    };
    return { output: JSON.stringify(report, null, 2), exitCode };
  }
  const parts = [];
  if (problems.length > 0) parts.push(listFindings(problems, 'problem'));
  if (warnings.length > 0) parts.push(listFindings(warnings, 'warning'));
  const summary = [];
  const but = warnings.length > 0 ? `, but ${count(warnings.length, 'warning')}` : '';
  if (ok && warnings.some(({ code }) => code === 'LOAD_FAILED'))
    summary.push('The app loads only with the compiler plugin. --strict fails for that.');
  else if (ok && serviceCount(app.graph) === 0 && !hasOutside)
    summary.push('Nothing was checked: the builder has no services.');
  else if (ok) summary.push(`${green('No problems')} in ${summaryOf(app.graph)}${but}.`);
  else if (problems.length === 0)
    summary.push(
      pedantic
        ? 'With --pedantic, warnings and hints are problems.'
        : 'With --strict, warnings are problems.',
    );
  if (hasOutside) summary.push(describeOutside(outside));
  if (outside.checked && outside.handlers === 0) summary.push(NO_HANDLERS);
  if (summary.length > 0) parts.push(summary.join('\n'));
  return { output: parts.join('\n\n'), exitCode };
}

function describeOutside({
  classes,
  handlers,
  checked,
}: Omit<Outside, 'warnings' | 'graph'>): string {
  const what = [
    classes && count(classes, 'class', 'classes'),
    handlers && count(handlers, 'handler'),
  ]
    .filter(Boolean)
    .join(' and ');
  return checked
    ? `Also checked ${what} that the builder does not reach.`
    : `Not checked until the problems are fixed: ${what} that the builder does not reach.`;
}
