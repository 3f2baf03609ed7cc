// Makes a project of each section of the page: its blocks, and the files of app/ that they import.
import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { blocksIn, compilerOptions, readPage, RECIPES } from '../support/manual';
import { node, ROOT } from '../support/processes';

export const recipes = readPage(RECIPES)
  .split('\n## ')
  .slice(1)
  .map((text) => ({ text, name: text.split('\n')[0].toLowerCase().replaceAll(' ', '-') }));

function write(project, { name, text }) {
  cpSync(join(__dirname, 'app/orders.ts'), join(project, 'orders.ts'));
  const ownFiles = join(__dirname, 'app', name);
  if (existsSync(ownFiles)) cpSync(ownFiles, project, { recursive: true });
  for (const code of blocksIn(text, 'ts')) {
    const file = /^\/\/ ([\w.-]+ts)\n/.exec(code)?.[1];
    if (!file) throw new Error(`A block of '${name}' does not start with the name of its file.`);
    writeFileSync(join(project, file), code, { flag: 'wx' });
  }
}

async function succeed(args, cwd) {
  const { code, stdout, stderr } = await node(args, { cwd });
  if (code !== 0) throw new Error(`${args.join(' ')} failed:\n${stdout}${stderr}`);
}

/** Writes and compiles every recipe, each in a folder of its name. */
export async function buildRecipes(folder) {
  const writeJson = (file, value) => writeFileSync(join(folder, file), JSON.stringify(value));
  writeJson('tsconfig.json', {
    compilerOptions: { ...compilerOptions, types: ['node'], rootDir: '.', skipLibCheck: true },
  });
  writeJson('package.json', { type: 'module' });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/tenon-di'), 'junction');

  for (const recipe of recipes) write(join(folder, recipe.name), recipe);
  const tsoa = recipes.find(({ name }) => name === 'tsoa');
  writeFileSync(join(folder, 'tsoa/tsoa.json'), blocksIn(tsoa.text, 'json')[0]);
  await succeed([require.resolve('@tsoa/cli/dist/cli.js'), 'routes'], join(folder, 'tsoa'));
  // This folder's own TypeScript is tsoa's.
  await succeed([join(ROOT, 'node_modules/typescript/bin/tsc')], folder);
}
