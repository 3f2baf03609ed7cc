import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Graph } from '../graph.js';

/**
 * One file that needs nothing else. Names reach the page as JSON, and it shows them as text only.
 * Each of `extras` is the data for the panel of that name in page/extras.ts.
 */
export function toHtml(graph: Graph, title: string, extras: Record<string, unknown> = {}): string {
  const read = (name: string): string => readFileSync(join(__dirname, name), 'utf8');
  const parts: Record<string, string> = {
    style: `<style>${read('page.css')}</style>`,
    data: `<script type="application/json" id="data">${JSON.stringify({ title, ...graph, extras }).replaceAll('<', '\\u003c')}</script>`,
    script: `<script>${read('page.js')}</script>`,
  };
  return read('page.html').replace(
    /<!-- (style|data|script) -->/g,
    (_, name: string) => parts[name]!,
  );
}
