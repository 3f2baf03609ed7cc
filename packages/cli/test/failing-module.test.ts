import { project } from './support';

const failure = async (files) => {
  const { code, stdout, stderr } = await project(files).tenon('check', Object.keys(files)[0]);
  expect([code, stdout]).toEqual([2, '']);
  return stderr;
};

describe('a module that throws', () => {
  test('is shown with where, and with no frame of Node or the command', async () => {
    expect(
      await failure({
        'app.mjs': "import './my config.mjs';",
        'my config.mjs': "function read() {\n  throw new Error('no DATABASE_URL');\n}\nread();",
      }),
    ).toBe(
      'tenon: app.mjs threw Error: no DATABASE_URL\n  at read (my config.mjs:2:9)\n  at my config.mjs:4:1\n',
    );
  });

  test('is shown with every cause, once', async () => {
    const stderr = await failure({
      'app.js': `const first = new Error('refused', { cause: { port: 5432 } });
        const all = new AggregateError([first, 'no host'], 'none answered');
        const top = new Error('bad config', { cause: all });
        all.errors.push(top);
        throw top;`,
    });
    expect(stderr.split('\n').filter((line) => /^\S/.test(line))).toEqual([
      'tenon: app.js threw Error: bad config',
      'Caused by AggregateError: none answered',
      'Caused by Error: refused',
      'Caused by no host',
      'Caused by { port: 5432 }',
    ]);
  });

  test.each([
    ['app.mjs', "import './bad.mjs';", 'bad.mjs', '\nexport default {;'],
    ['app.cjs', "require('./bad.cjs');", 'bad.cjs', '\nconst a = {;'],
    ['app.mjs', "import './bad.mjs';", 'bad.mjs', "\nimport { nothing } from 'node:fs';"],
  ])('has the line of a syntax error: %#', async (app, code, bad, fault) => {
    expect(await failure({ [app]: code, [bad]: fault })).toMatch(
      new RegExp(`SyntaxError: .*\n  at ${bad}:2\n`),
    );
  });

  test('later, from a timer, is shown with where too', async () => {
    const code = 'setTimeout(() => null.x); await new Promise(() => {});';
    expect(await failure({ 'app.mjs': code })).toMatch(/TypeError.*\n {2}at .*app.mjs:1:/);
  });
});

describe('a module that exports a sound builder, and fails at once', () => {
  const MAIN = "async function main() { await null; throw new Error('no DATABASE_URL'); }";
  const BUILDER = "new (require('tenon-di').ContainerBuilder)()";
  const IMPORT = "import { ContainerBuilder } from 'tenon-di';";

  test.each([
    ['app.cjs', `main(); module.exports = ${BUILDER};`],
    ['app.mjs', `${IMPORT} main(); export default new ContainerBuilder();`],
    ['app.cjs', `module.exports = () => { main(); return ${BUILDER}; };`],
    ['app.cjs', `setImmediate(main); module.exports = ${BUILDER};`],
  ])('is shown with its unhandled rejection: %s, %s', async (name, code) => {
    expect(await failure({ [name]: `${MAIN}\n${code}` })).toMatch(
      /^tenon: Unhandled rejection: Error: no DATABASE_URL\n {2}at .*main \(app.[cm]js:1:/,
    );
  });

  test('is shown with what an immediate throws', async () => {
    const code = `setImmediate(() => null.x); module.exports = ${BUILDER};`;
    expect(await failure({ 'app.cjs': code })).toMatch(/^tenon: TypeError.*\n {2}at .*app.cjs:1:/);
  });

  test('passes if it handles the rejection', async () => {
    const app = `${MAIN} main().catch(() => {}); module.exports = ${BUILDER};`;
    expect((await project({ 'app.cjs': app }).tenon('check', 'app.cjs')).code).toBe(0);
  });
});

describe('a module that calls process.exit', () => {
  test.each([
    'process.exit(0);',
    "import { exit } from 'node:process'; exit(1);",
    "try { process.exit(); } finally { console.log('went on'); }",
    "process.on('exit', () => { process.exitCode = 0; process.exit(0); }); process.exit(0);",
    'export default () => new Promise(() => setTimeout(() => process.exit(0)));',
  ])('is told of, with exit 2: %s', async (code) => {
    expect(await failure({ 'app.mjs': code })).toMatch(
      /^tenon: The module called process.exit\(\d?\) .*\n( {2}at .*app.mjs:1:.*\n)+$/,
    );
  });

  test('on the way out cannot hide a problem', async () => {
    const { code } = await project({
      'app.js': `process.on('exit', () => process.exit(0));
        module.exports = new (require('tenon-di').ContainerBuilder)().add('a', { useExisting: 'b' });`,
    }).tenon('check', 'app.js');
    expect(code).toBe(1);
  });
});
