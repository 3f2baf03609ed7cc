import { readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { recordOutside } from '../checks/outside.js';
import { toDot } from '../formats/dot.js';
import { toHtml } from '../formats/html.js';
import { isTooLargeForMermaid, toMermaid } from '../formats/mermaid.js';
import { tallyOf, type Graph } from '../graph.js';
import { loadApp, type Source } from '../loading/load.js';
import { UsageError, writeOut, type Outcome } from '../terminal.js';

type Format = (graph: Graph, title: string) => string;

const unlessEmpty = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);
const toJson: Format = ({ services, problems, warnings }) =>
  JSON.stringify(
    { services, problems: unlessEmpty(problems), warnings: unlessEmpty(warnings) },
    null,
    2,
  );
const FORMATS = new Map<string, Format>(
  Object.entries({ html: toHtml, mermaid: toMermaid, dot: toDot, json: toJson }),
);

const EXTENSIONS = new Map([
  ...FORMATS,
  ...Object.entries({ htm: toHtml, mmd: toMermaid, gv: toDot }),
]);
const PICTURES = ['svg', 'png', 'jpg', 'jpeg', 'pdf'];

export function chooseFormat(format: string | undefined, out: string | undefined): Format {
  const extension = extname(out ?? '')
    .slice(1)
    .toLowerCase();
  if (format === undefined && PICTURES.includes(extension))
    throw new UsageError(
      `graph draws no .${extension} file. Name an .html file, or pipe --format dot into dot -T${extension}.`,
    );
  if (format === undefined) return EXTENSIONS.get(extension) ?? toMermaid;
  const chosen = EXTENSIONS.get(format.toLowerCase());
  if (chosen === undefined)
    throw new UsageError(`Unknown format '${format}'. Use ${[...FORMATS.keys()].join(', ')}.`);
  return chosen;
}

/** With `--load`, it also has what `check` verifies outside the builder. */
export async function loadGraph(source: Source): Promise<Graph> {
  if (source.others.length === 0) return (await loadApp(source)).graph;
  const checkOutside = recordOutside();
  const { graph, checked } = checkOutside(await loadApp(source));
  if (!checked) console.error('What --load adds is left out until the problems are fixed.');
  return graph;
}

/** How an empty file begins, and each format. */
const DRAWING =
  /^\s*($|<!doctype html|flowchart |digraph |\{\s*"services":\s*\[\s*(\]|\{\s*"id":))/i;

/** Whether a file may be code or configuration, by any of its names, and is no earlier drawing. */
function isInput(out: string, { file, others }: Source): boolean {
  const target = statSync(out, { throwIfNoEntry: false });
  if (!target?.isFile()) return false;
  const path = realpathSync(out);
  const isGiven = [file, ...others].some((each) => realpathSync(each) === path);
  if (isGiven || /\.[cm]?[jt]sx?$/i.test(path) || path in require.cache) return true;
  // The other names of a hard link cannot be found.
  return (target.nlink > 1 || /\.json$/i.test(path)) && !DRAWING.test(readFileSync(path, 'utf8'));
}

export function draw(
  graph: Graph,
  source: Source,
  format: Format,
  out: string | undefined,
): Outcome {
  if (out !== undefined && isInput(out, source))
    throw new UsageError(
      `--out would write over ${out}, which may be code or configuration. Name another file, or remove this one.`,
    );
  const output = format(graph, basename(source.file));
  const tally = tallyOf(graph);
  if (tally !== '') console.error(`The graph has ${tally}, marked in the drawing.`);
  if (format === toMermaid && isTooLargeForMermaid(graph, output)) {
    console.error(
      'By default, Mermaid draws at most 500 edges and 50,000 characters, and this has more. For a page that shows it all, use --out graph.html.',
    );
  }
  if (out === undefined) return { output, exitCode: 0 };
  writeOut(out, output);
  return { output: '', exitCode: 0 };
}
