// With the compiler package, source may pass that fails as tsc builds it. Only running tsc's output
// shows all such cases, and a module can be loaded only once, so that takes a second process.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { oneLine } from '@tenon-di/core/internal';
import type { Graph, Listed } from '../graph.js';
import { filesOf, type Source } from '../loading/load.js';
import { shortPath } from '../loading/thrown.js';
import { pluginFor, typeScriptFor, WITHOUT_PLUGIN } from '../loading/typescript/enable.js';
import { TYPESCRIPT } from '../loading/typescript/tsconfig.js';
import type { Reported } from '../terminal.js';
import { differences, wiringOf, type Difference, type Wiring } from './wiring.js';

interface Report {
  readonly problems: Reported[];
  readonly warnings: Reported[];
  readonly wiring?: Wiring;
}

/** What the second process adds to its JSON. */
export const forComparison = (graph: Graph): Pick<Report, 'wiring'> =>
  process.env[WITHOUT_PLUGIN] ? { wiring: wiringOf(graph) } : {};

/** The tsconfig of a source that the plugin reads, if that has tsc emit metadata. */
function emittingTsconfig(source: Source): string | undefined {
  const file = filesOf(source).find((each) => TYPESCRIPT.test(each));
  const ts = file !== undefined && pluginFor(file) !== undefined && typeScriptFor(file);
  if (!ts) return undefined;
  try {
    const { path, options } = ts.tsconfigs.of(resolve(file));
    return options.emitDecoratorMetadata ? path : undefined;
  } catch {
    // Then tsc does not build this project.
    return undefined;
  }
}

function checkWithTsc({ file, exportName, others }: Source): Report {
  const args = ['check', '--json', `--export=${exportName}`, ...others.map((f) => `--load=${f}`)];
  const { stdout, stderr, error } = spawnSync(
    process.execPath,
    [...process.execArgv, process.argv[1]!, ...args, '--', file],
    { env: { ...process.env, [WITHOUT_PLUGIN]: '1' }, encoding: 'utf8', maxBuffer: Infinity },
  );
  try {
    return JSON.parse(stdout) as Report;
  } catch {
    // The module's own logs come before the command's last word.
    const reason =
      error?.message ??
      stderr
        .split(/^tenon: /m)
        .at(-1)!
        .trim();
    const fix =
      '\nFix: break the import cycle, or move the class up. Emitted metadata reads the type of each decorated member as its file loads.';
    const message = `As tsc builds it, the app does not load: ${reason}${reason.includes('before initialization') ? fix : ''}`;
    return { problems: [{ code: 'LOAD_FAILED', path: [], message }], warnings: [] };
  }
}

/**
 * Runs before the modules are loaded here, so that the two never hold a port or a lock together.
 * The result takes the findings and the graph with the plugin, and gives what differs in tsc's output.
 */
export function compareWithTsc(
  source: Source,
): (found: readonly Reported[], graph: Graph) => Reported[] {
  const tsconfig = emittingTsconfig(source);
  if (tsconfig === undefined) return () => [];
  const { problems, warnings, wiring = [] } = checkWithTsc(source);
  const note = `This passes only thanks to the compiler plugin, but ${shortPath(tsconfig)} has emitDecoratorMetadata: it fails as tsc builds it. If the plugin builds the app, check the built file.`;
  const identityOf = ({ code, path }: Reported): string => JSON.stringify([code, path.at(-1)]);
  return (found, graph) => {
    const known = new Set(found.map(identityOf));
    const faults = [...problems, ...warnings]
      .filter((finding) => finding.code !== 'OTHER_FILE' && !known.has(identityOf(finding)))
      .map((finding) => ({ ...finding, message: `${finding.message}\n${note}` }));
    // A fault explains the difference that it makes.
    const explained = new Set(faults.flatMap(({ path }) => path));
    const unlike = differences(wiringOf(graph), problems.length > 0 ? [] : wiring)
      .filter(({ service }) => !explained.has(service))
      .map((difference) => wiredDifferently(difference, tsconfig));
    return [...faults, ...unlike];
  };
}

function wiredDifferently(
  { service, onlyInFirst, onlyInSecond }: Difference,
  tsconfig: string,
): Listed {
  const byTsc = onlyInSecond.length > 0 ? `gets ${onlyInSecond.join(', ')}` : 'does not';
  const lines = [
    `With the compiler plugin, ${service} gets ${onlyInFirst.join(', ') || 'less'}. As tsc builds it, by the emitDecoratorMetadata of ${shortPath(tsconfig)}, it ${byTsc}.`,
    'Fix: name the dependency with @Inject, which both read alike. If the plugin builds the app, check the built file.',
  ];
  return { code: 'ERASED_TYPE', path: [service], message: lines.map(oneLine).join('\n') };
}
