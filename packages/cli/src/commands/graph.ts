import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname } from 'node:path';
import { toDot } from '../formats/dot.js';
import { toHtml } from '../formats/html.js';
import { toMermaid } from '../formats/mermaid.js';
import { count, type Graph } from '../graph.js';
import { UsageError, type Outcome } from '../terminal.js';

type Format = (graph: Graph, title: string) => string;

const toJson: Format = ({ services, problems }) =>
  JSON.stringify(problems.length === 0 ? { services } : { services, problems }, null, 2);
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
  if (graph.problems.length > 0)
    console.error(
      `The graph has ${count(graph.problems.length, 'problem')}, marked in the drawing.`,
    );
  if (out === undefined) return { output, exitCode: 0 };
  try {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, `${output}\n`);
  } catch (error) {
    throw new UsageError(`Cannot write ${out}: ${(error as Error).message}`);
  }
  return { output: '', exitCode: 0 };
}
