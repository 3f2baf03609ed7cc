import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readPage } from './support/manual';
import { node, ROOT, scratch } from './support/processes';

// A line that the report loses or changes may break a program that uses Tenon.
test('the API report is that of the build; `npm run api` rewrites it', async () => {
  expect((await node(['scripts/api/report.mjs'])).stdout).toBe(readPage('test/api-report.md'));
});

describe('the API reference', () => {
  const folder = scratch();
  const pagesIn = (path) =>
    Object.fromEntries(
      readdirSync(path).map((name) => [name, readFileSync(join(path, name), 'utf8')]),
    );
  const pages = pagesIn(join(ROOT, 'docs/api'));
  const headingsOf = (text) => [...text.matchAll(/^#+ `(.*)`$/gm)].map(([, title]) => title);

  test('is that of the doc comments, and none is missing; `npm run api` rewrites it', async () => {
    const result = await node(['scripts/api/reference.mjs', folder]);
    expect(result).toEqual({ code: 0, stdout: '', stderr: '' });
    expect(pages).toEqual(pagesIn(folder));
  });

  test('has each entry point, and each export that the report has', () => {
    const entries = readPage('test/api-report.md').split('\n## ').slice(1);
    expect(entries.length).toBeGreaterThan(10);
    const missing = entries.flatMap((text) => {
      const [entry] = text.split('\n');
      const file = entry.replace(/(?<=compiler)\/.*/, '').replace('/', '.');
      const shown = headingsOf(pages[`${file}.md`]).map((title) => title.replace(/[(<].*/, ''));
      return [...text.matchAll(/^export (?:type )?{([^}]*)}/gm)]
        .flatMap(([, names]) => names.match(/\w+(?=\s*(,|$))/g))
        .filter((name) => !shown.includes(name === 'default' ? entry : name));
    });
    expect(missing).toEqual([]);
  });

  // Their types are too intricate to show, so the comment lists them.
  test.each(['add', 'decorate'])('names each option that %s takes', (method) => {
    const { ContainerBuilder } = require('tenon-di');
    const refusalOf = (options) => {
      try {
        new ContainerBuilder()[method]('key', options);
      } catch ({ message }) {
        return message;
      }
    };
    const [, known] = /Use (.*)\.$/.exec(refusalOf({ useClass: class {}, stray: true }));
    const section = pages['tenon-di.md']
      .split('\n#### ')
      .find((text) => text.startsWith(`\`ContainerBuilder.${method}\``));
    expect(known).toContain('deps');
    expect(known.split(', ').filter((option) => !section.includes(`\`${option}\``))).toEqual([]);
  });
});
