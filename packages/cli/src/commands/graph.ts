import { basename, extname } from 'node:path';
import { toDot } from '../formats/dot.js';
import { toHtml } from '../formats/html.js';
import { toMermaid } from '../formats/mermaid.js';
import { tallyOf, type Graph } from '../graph.js';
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

export function chooseFormat(format: string | undefined, out: string | undefined): Format {
  if (format === undefined) return FORMATS.get(extname(out ?? '').slice(1)) ?? toMermaid;
  const chosen = FORMATS.get(format);
  if (chosen === undefined)
    throw new UsageError(`Unknown format '${format}'. Use ${[...FORMATS.keys()].join(', ')}.`);
  return chosen;
}

export function draw(graph: Graph, file: string, format: Format, out: string | undefined): Outcome {
  const output = format(graph, basename(file));
  const tally = tallyOf(graph);
  if (tally !== '') console.error(`The graph has ${tally}, marked in the drawing.`);
  if (out === undefined) return { output, exitCode: 0 };
  writeOut(out, output);
  return { output: '', exitCode: 0 };
}
