// Prints every public export of the built packages with its type. `--write` updates the report.
import { writeFileSync } from 'node:fs';
import { format } from 'prettier';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import ts from 'typescript';
import { builtFile } from '../build/layout.mjs';
import { ENTRIES } from './entries.mjs';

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
for (const { name, workspace } of ENTRIES)
  report += `\n## ${name}\n\n\`\`\`typescript\n${await declarations(builtFile(workspace, '*.d.ts'))}\`\`\`\n`;

if (process.argv.includes('--write')) writeFileSync('test/api-report.md', report);
else process.stdout.write(report);
