// Prints every public export of the built packages with its type. `--write` updates the report.
import { readFileSync, writeFileSync } from 'node:fs';
import { format } from 'prettier';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import ts from 'typescript';
import { behind, builtFile } from './build/layout.mjs';

const read = (path) => readFileSync(path, 'utf8');
const entriesOf = (folder) =>
  Object.keys(JSON.parse(read(`${folder}/package.json`)).exports).filter(
    (path) => path !== './package.json',
  );

const entries = [
  ...entriesOf('.').map((path) => [
    `tenon-di${path.slice(1)}`,
    builtFile(behind(path.slice(2) || 'index'), '*.d.ts'),
  ]),
  ...entriesOf('packages/compiler').map((path) => [
    `@tenon-di/compiler${path.slice(1)}`,
    `packages/compiler/dist/${path}.d.ts`,
  ]),
];

async function declarations(input) {
  // The types of an internal entry are shown too, where a public signature uses them.
  const external = (id) => !/^(\.|\/|packages\/)|\/internal$/.test(id);
  const bundle = await rollup({
    input,
    external,
    plugins: [dts({ respectExternal: true })],
    onwarn() {},
  });
  const { output } = await bundle.generate({});
  const file = ts.createSourceFile('entry.d.ts', output[0].code, ts.ScriptTarget.Latest);
  const code = ts
    .createPrinter({ removeComments: true })
    .printFile(file)
    .replace(/^\/\/\/ .*\n/gm, '');
  return format(code, { parser: 'typescript', singleQuote: true, printWidth: 100 });
}

let report =
  '# API report\n\nEvery public export and its type, from `npm run api`. A name that is declared here but not exported is no part of the API.\n';
for (const [name, file] of entries)
  report += `\n## ${name}\n\n\`\`\`typescript\n${await declarations(file)}\`\`\`\n`;

if (process.argv.includes('--write')) writeFileSync('docs/api-report.md', report);
else process.stdout.write(report);
