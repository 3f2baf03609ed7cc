import { fullCaptionOf, fullLabelOf, linksOf, type Graph } from '../graph.js';
import { bordersOf, coloursOf, DASHES, FAULT } from '../look.js';
import { printable } from '../terminal.js';

/** Mermaid reads HTML, Markdown and directives even in quotes, so all punctuation is encoded. */
const escape = (text: string): string =>
  printable(text).replace(/[^\p{L}\p{N} ,]/gu, (character) => `#${character.codePointAt(0)};`);

export function toMermaid(graph: Graph): string {
  const borders = bordersOf(graph);
  const numbers = new Map(graph.services.map(({ id }, i) => [id, i]));
  const styles: string[] = [];
  const nodes = graph.services.map((service, i) => {
    const { fill, stroke } = coloursOf(service);
    const marked = borders.get(service.id);
    const style = `fill:${fill},color:#1c2128,stroke:${marked ? `${marked},stroke-width:3px` : stroke}`;
    if (!styles.includes(style)) styles.push(style);
    return `n${i}("${escape(service.id)}<br>${escape(fullCaptionOf(service))}"):::c${styles.indexOf(style)}`;
  });
  const links = linksOf(graph);
  const edges = links.map((link) => {
    const { from, to, kind, label, supplies = [] } = link;
    const text = fullLabelOf({ ...link, supplies: supplies.map(escape) });
    return `n${numbers.get(from)} ${kind in DASHES ? '-.->' : '-->'}${label && `|"${text}"|`} n${numbers.get(to)}`;
  });
  const classes = styles.map((style, i) => `classDef c${i} ${style}`);
  const faults = links.flatMap(({ faulty }, i) =>
    faulty ? `linkStyle ${i} stroke:${FAULT},stroke-width:2px` : [],
  );
  return ['flowchart LR', ...nodes, ...edges, ...classes, ...faults].join('\n  ');
}

/** By the defaults of its `maxEdges` and `maxTextSize`, which a diagram cannot raise itself. */
export const isTooLargeForMermaid = (graph: Graph, text: string): boolean =>
  linksOf(graph).length > 500 || text.length >= 50_000;
