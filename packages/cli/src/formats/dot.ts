import { fullCaptionOf, fullLabelOf, linksOf, type Graph } from '../graph.js';
import { bordersOf, coloursOf, DASHES, FAULT } from '../look.js';
import { printable } from '../terminal.js';

/** In a label, Graphviz reads backslashes and HTML entities. */
const quote = (text: string): string =>
  `"${printable(text).replace(/[\\"]/g, '\\$&').replaceAll('&', '&amp;').replaceAll('\n', '\\n')}"`;

export function toDot(graph: Graph): string {
  const borders = bordersOf(graph);
  const numbers = new Map(graph.services.map(({ id }, i) => [id, i]));
  const nodes = graph.services.map((service, i) => {
    const { fill, stroke } = coloursOf(service);
    const marked = borders.get(service.id);
    const border = marked ? `color="${marked}", penwidth=3` : `color="${stroke}"`;
    return `n${i} [label=${quote(`${service.id}\n${fullCaptionOf(service)}`)}, fillcolor="${fill}", ${border}];`;
  });
  const edges = linksOf(graph).map((link) => {
    const { from, to, kind, label, faulty } = link;
    const attributes = [
      label && `label=${quote(fullLabelOf(link))}`,
      kind in DASHES && 'style=dashed',
      faulty && `color="${FAULT}"`,
    ];
    return `n${numbers.get(from)} -> n${numbers.get(to)} [${attributes.filter(Boolean).join(', ')}];`;
  });
  const defaults = [
    'rankdir=LR;',
    'node [shape=box, style="rounded,filled", fontname=Helvetica];',
    'edge [fontname=Helvetica, fontsize=10];',
  ];
  return [
    'digraph tenon {',
    ...[...defaults, ...nodes, ...edges].map((line) => `  ${line}`),
    '}',
  ].join('\n');
}
