import { basename, extname } from 'node:path';
import { toHtml } from '../formats/html.js';
import { toWaterfall } from '../formats/waterfall.js';
import { withoutIds, type Graph } from '../graph.js';
import { graphOf, isContainer, loadApp, type Source } from '../loading/load.js';
import { linesOfFrames } from '../loading/thrown.js';
import type { Profile } from '../profile/profile.js';
import { MAX_TIMEOUT_MS, Session } from '../profile/session.js';
import { startWatchdog } from '../profile/watchdog.js';
import { listFindings, UsageError, writeOut, type Outcome } from '../terminal.js';

interface Flags {
  readonly hooks?: boolean | undefined;
  readonly json?: boolean | undefined;
  readonly timeout?: string | undefined;
  readonly out?: string | undefined;
}

function readTimeout(text = '30s'): number {
  const [, number, unit] = /^(\d+(?:\.\d+)?)(ms|s)?$/.exec(text) ?? [];
  const ms = Number(number) * (unit === 's' ? 1000 : 1);
  if (ms >= 1 && ms <= MAX_TIMEOUT_MS) return Math.round(ms);
  throw new UsageError(
    `--timeout takes a time from 1 ms to 24 days, as in 5000 or 5s, but got '${text}'.`,
  );
}

/** `endNow` is for when a service blocks the thread, and this could never return. */
export async function profile(
  source: Source,
  flags: Flags,
  endNow: (conclude: () => Outcome) => void,
): Promise<Outcome> {
  const timeoutMs = readTimeout(flags.timeout);
  if (flags.out !== undefined && !/^\.html?$/i.test(extname(flags.out)))
    throw new UsageError(
      'profile --out writes a page, so name an .html file. For data, use --json.',
    );

  const watchdog = await startWatchdog(() => {
    const where = linesOfFrames(new Error());
    session.giveUp(
      [`The thread was still blocked after ${timeoutMs} ms.`, ...where].join('\n'),
      true,
    );
    endNow(conclude);
  });
  const session = new Session(timeoutMs, watchdog);
  const { graph, container } = await loadApp(source, (exported) => {
    if (!isContainer(exported)) return session.build(exported, flags.hooks === true);
    throw new UsageError(
      `The ${source.exportName} export of ${source.file} is a container, which is too late to observe. Export its ContainerBuilder, or choose that with --export.`,
    );
  });
  if (container === undefined) return report(graph, undefined, source, flags);

  function conclude(): Outcome {
    // Starting may have brought more services into it.
    const started = graphOf(container!);
    return report(started, session.toProfile(started), source, flags);
  }
  await session.run(container);
  return conclude();
}

/** There is no profile of a graph with problems. */
function report(graph: Graph, found: Profile | undefined, { file }: Source, flags: Flags): Outcome {
  const ok = found?.start.status === 'done' && found.dispose?.status === 'done';
  const exitCode = ok ? 0 : 1;
  const [problems, warnings] = [graph.problems.map(withoutIds), graph.warnings.map(withoutIds)];
  if (flags.out !== undefined)
    writeOut(flags.out, toHtml(graph, basename(file), { profile: found }));
  if (flags.json)
    return { output: JSON.stringify({ ok, ...found, problems, warnings }, null, 2), exitCode };
  const skipsHooks = found && !flags.hooks && graph.services.some(({ hooks }) => hooks?.length);
  const parts = [
    problems.length > 0 && listFindings(problems, 'problem'),
    warnings.length > 0 && listFindings(warnings, 'warning'),
    found ? toWaterfall(found, process.stdout.columns || 100) : 'Nothing was started.',
    skipsHooks && '@OnStart and @OnStop did not run. To run them, add --hooks.',
  ];
  return { output: parts.filter(Boolean).join('\n\n'), exitCode };
}
