// Each way of writing a class, under each compiler: the right instance, or the true cause.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as tenon from 'tenon-di';
import { node, scratch } from '../../../../test/support/processes';
import { CASES, PRELUDE } from './cases';

const COMPILERS = ['tsc', 'swc', 'babel', 'standard', 'plugin', 'pluginStandard', 'tsc5', 'swc5'];
const folder = scratch();
const cells = Object.entries(CASES).flatMap(([title, [code, usual, exceptions]], i) => {
  const outcomes = { ...exceptions };
  if ('plugin' in outcomes) outcomes.pluginStandard ??= outcomes.plugin;
  // Standard decorators cannot go on parameters.
  if (/constructor\([^)]*@/.test(code)) outcomes.standard = outcomes.pluginStandard = null;
  // In ES5, a parameter with a default is no longer seen to have one, and a class is a function.
  const isAboutPassing =
    /a rest that is (passed on|kept)|a function that puts|Passing above|around a rest/.test(title);
  if (!isAboutPassing || /default|nothing describes/.test(title))
    outcomes.tsc5 = outcomes.swc5 = null;
  return COMPILERS.filter((compiler) => outcomes[compiler] !== null).map((compiler) => ({
    title,
    compiler,
    code,
    file: `${i}.ts`,
    wanted: outcomes[compiler] ?? usual,
  }));
});

let compiled;
beforeAll(async () => {
  for (const compiler of COMPILERS) mkdirSync(join(folder, compiler));
  for (const { compiler, file, code } of cells)
    writeFileSync(join(folder, compiler, file), PRELUDE + code);
  const { stdout, stderr } = await node([join(__dirname, 'compile.cjs'), folder]);
  expect(stderr).toBe('');
  compiled = JSON.parse(stdout);
});

function show(value) {
  if (Array.isArray(value)) return `[${value.map(show).join()}]`;
  return typeof value === 'object' ? value.constructor.name : String(value);
}

/** Its findings, or else the sorted fields of an `S`. */
async function outcomeOf(code, compiler) {
  const module = { exports: {} };
  const builder = new tenon.ContainerBuilder();
  const deps = (...list) => (compiler === 'standard' ? { deps: list } : {});
  const globals = { module, exports: module.exports, require: () => tenon, builder, deps };
  new Function(...Object.keys(globals), code)(...Object.values(globals));
  const { S } = module.exports;
  const said = [];
  const note = ({ code, message }) => `${code}: ${message}`;
  try {
    const container = builder.build({ onWarning: (each) => said.push(`warning ${note(each)}`) });
    container.verify(S);
    const instance = await container.getAsync(S);
    if (instance === (await container.getAsync(S))) said.push('shared');
    const fields = Object.entries(instance).map(([name, value]) => `${name}=${show(value)}`);
    return [...said, ...fields.sort()].join(' ');
  } catch (error) {
    if (!(error instanceof tenon.VerificationError)) throw error;
    return error.problems.map(note).join('\n');
  }
}

test.each(cells)('$title, under $compiler', async ({ compiler, file, wanted }) => {
  expect(await outcomeOf(compiled[compiler][file], compiler)).toEqual(
    typeof wanted === 'string' ? wanted : expect.stringMatching(wanted),
  );
});
