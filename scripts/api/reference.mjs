// Makes the API reference from the doc comments, with TypeDoc. A missing comment is an error.
// usage: node scripts/api/reference.mjs FOLDER   (which is emptied first)
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { Application, Converter, OptionDefaults, TSConfigReader } from 'typedoc';
import { arrange, undocumented } from './arrange.mjs';
import { ENTRIES } from './entries.mjs';
import { Theme } from './theme.mjs';

const [folder] = process.argv.slice(2);
if (folder === undefined) throw new Error('Name the folder to write the pages to.');

function sourceOf({ workspace }) {
  const [, name, entry = 'index'] = workspace.split('/');
  return resolve('packages', name, 'src', `${entry}.ts`);
}

const app = await Application.bootstrapWithPlugins(
  {
    plugin: ['typedoc-plugin-markdown', 'typedoc-plugin-missing-exports'],
    entryPoints: ENTRIES.map(sourceOf),
    tsconfig: 'tsconfig.json',
    skipErrorChecking: true,
    logLevel: 'Warn',
    blockTags: [...OptionDefaults.blockTags, '@ts-ignore'],
    excludeExternals: true,
    placeInternalsInOwningModule: true,
    disableSources: true,
    sort: ['source-order'],
    readme: 'none',

    out: folder,
    theme: 'terse',
    router: 'module',
    flattenOutputFiles: true,
    hidePageHeader: true,
    hideBreadcrumbs: true,
    useCodeBlocks: true,
    expandObjects: true,
    expandParameters: true,
    parametersFormat: 'none',
    interfacePropertiesFormat: 'table',
  },
  [new TSConfigReader()],
);
app.renderer.defineTheme('terse', Theme);

// The plugin adds the missing exports once all entries are converted.
const exported = new Set();
app.converter.on(
  Converter.EVENT_RESOLVE_BEGIN,
  ({ project }) => {
    project.children.forEach((module) => module.children.forEach((item) => exported.add(item)));
  },
  Infinity,
);
app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
  if (!reflection.parent.isProject()) return;
  const [file] = context.getSymbolFromReflection(reflection).declarations;
  reflection.name = ENTRIES.find((entry) => sourceOf(entry) === resolve(file.fileName)).name;
});

const project = await app.convert();
if (project === undefined) process.exit(1);
arrange(project, (item) => exported.has(item));
for (const name of undocumented(project)) app.logger.error(`${name} has no doc comment.`);
await app.generateOutputs(project);

const style = await resolveConfig('README.md');
for (const filepath of readdirSync(folder).map((name) => join(folder, name)))
  writeFileSync(filepath, await format(readFileSync(filepath, 'utf8'), { ...style, filepath }));
if (app.logger.hasErrors() || app.logger.hasWarnings()) process.exit(1);
