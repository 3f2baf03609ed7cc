import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { check } from './commands/check.js';
import { chooseFormat, draw, loadGraph } from './commands/graph.js';
import { profile } from './commands/profile.js';
import { why } from './commands/why.js';
import { chooseTsconfig } from './loading/typescript/tsconfig.js';
import { UsageError, type Outcome } from './terminal.js';

const HELP = `Usage:
  tenon check FILE [--load FILE]... [--json] [--strict | --pedantic]
                                  List every problem and warning of the graph, and of the
                                  @Injectable classes and handlers that loading defined
  tenon why FILE NAME [--load FILE]...
                                  Show what depends on a service, and by which paths
  tenon graph FILE [--load FILE]... [--format html|mermaid|dot|json] [--out PATH]
                                  Draw the graph, also a broken one
  tenon profile FILE [--json] [--timeout TIME] [--hooks] [--out PATH.html]
                                  Start and dispose a builder, and show where the time went

FILE is a module whose default export is a ContainerBuilder, a container, or a function
that returns one. TypeScript is read with @tenon-di/compiler, or else with the project's
typescript.

Unlike the other commands, profile constructs services: it connects to whatever they
connect to.

Options:
  --export NAME   Use this export in place of the default
  --load FILE     Load this module too, such as the routes; may be repeated
  --project FILE  Read TypeScript by this tsconfig, in place of the nearest
  --strict        Exit with 1 for a warning too, unless it is only a hint
  --pedantic      Exit with 1 for a hint too
  --hooks         Run and show @OnStart and @OnStop too, which may consume a real queue
  --format NAME   Default: the extension of --out, or else mermaid
  --out PATH      Write the drawing to a file; for profile, a page with the graph
  --timeout TIME  How long the start, and the disposal, may take: 5000 or 5s. Default 30s
  --json          Print JSON
  -h, --help      Show this help
  -v, --version   Show the version

Exit code: 0 if all is well, 1 if check finds problems or if what profile ran failed or
hung, 2 if the command could not run.`;

const OPTIONS = {
  export: { type: 'string' },
  load: { type: 'string', multiple: true },
  project: { type: 'string' },
  json: { type: 'boolean' },
  strict: { type: 'boolean' },
  pedantic: { type: 'boolean' },
  hooks: { type: 'boolean' },
  format: { type: 'string' },
  timeout: { type: 'string' },
  out: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

const COMMANDS = new Map([
  ['check', { operands: ['FILE'], options: ['export', 'load', 'json', 'strict', 'pedantic'] }],
  ['why', { operands: ['FILE', 'NAME'], options: ['export', 'load'] }],
  ['graph', { operands: ['FILE'], options: ['export', 'load', 'format', 'out'] }],
  ['profile', { operands: ['FILE'], options: ['export', 'json', 'timeout', 'out', 'hooks'] }],
]);

const misuse = (message: string): UsageError => new UsageError(`${message} See tenon --help.`);

function parse(
  args: string[],
): ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw misuse(`${(error as Error).message.split(/\.\s/)[0]}.`);
  }
}

export async function main(
  args: string[],
  endNow: (conclude: () => Outcome) => void,
): Promise<Outcome> {
  const { values, positionals } = parse(args);
  if (values.help) return { output: HELP, exitCode: 0 };
  if (values.version) {
    const { version } = JSON.parse(readFileSync(join(__dirname, '../package.json'), 'utf8')) as {
      version: string;
    };
    return { output: version, exitCode: 0 };
  }

  const [name, ...operands] = positionals;
  if (name === undefined) throw new UsageError(`Give a command.\n\n${HELP}`);
  const command = COMMANDS.get(name);
  if (command === undefined) throw misuse(`Unknown command '${name}'.`);
  if (operands.length !== command.operands.length)
    throw misuse(`${name} takes ${command.operands.join(' and ')}.`);
  const stray = Object.keys(values).find(
    (option) => option !== 'project' && !command.options.includes(option),
  );
  if (stray !== undefined) throw misuse(`${name} has no option --${stray}.`);

  if (values.project !== undefined) chooseTsconfig(values.project);
  const [file, service] = operands as [string, string];
  const source = { file, exportName: values.export ?? 'default', others: values.load ?? [] };
  if (name === 'check') return check(source, values);
  if (name === 'profile') return profile(source, values, endNow);
  if (name === 'why') return why(await loadGraph(source), service);
  const out = values.out === '-' ? undefined : values.out;
  const format = chooseFormat(values.format, out);
  return draw(await loadGraph(source), source, format, out);
}
