import { node } from '../../../test/support/processes';
import { project } from './support';

const HEAD = `
const { ContainerBuilder, Injectable, token, ...tenon } = require('tenon-di');
const { inject } = require('tenon-di/express');
const injectable = (type, options) => (Injectable(options)(type), type);
const Db = token('Db');
const builder = (module.exports = new ContainerBuilder());
`;

async function check(code, ...flags) {
  const { stdout, stderr } = await project({ 'app.js': HEAD + code }).tenon(
    ...['check', 'app.js', '--json', ...flags],
  );
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}
const brief = ({ warnings }) => warnings.map(({ code, path }) => `${code} ${path.join(' ')}`);

describe('classes that the builder does not reach', () => {
  const FAULTY = `
    const Unit = injectable(class Unit {}, { lifetime: 'scoped' });
    injectable(class Users {}, { deps: [Db] });
    injectable(class Cache {}, { lifetime: 'singleton', deps: [Unit] });
    builder.add(Unit);`;

  test('are counted, and their faults are warnings', async () => {
    const { tenon } = project({ 'app.js': HEAD + FAULTY });
    const [plain, strict] = await Promise.all([
      tenon('check', 'app.js'),
      tenon('check', 'app.js', '--strict'),
    ]);
    expect([plain.code, strict.code]).toEqual([0, 1]);
    expect(plain.stdout).toMatch(/MISSING_DEPENDENCY[^]*Users -> Db[^]*CAPTIVE_DEPENDENCY/);
    expect(plain.stdout).toContain(
      'No problems in 1 service, 0 dependencies, but 2 warnings.\nAlso checked 2 classes that',
    );
  });

  test.each([
    ['a container', 'module.exports = builder.build();'],
    ['a strict container', 'module.exports = builder.build({ strict: true });'],
  ])('are checked against %s', async (_, code) => {
    expect(brief(await check(FAULTY + code))).toEqual([
      'MISSING_DEPENDENCY Users Db',
      'CAPTIVE_DEPENDENCY Cache Unit',
    ]);
  });

  test('are found with a copy of Tenon other than that of the command', async () => {
    const forget = 'for (const file in require.cache) delete require.cache[file];';
    const { stdout } = await project({
      'app.js': `${forget}${HEAD}${FAULTY} inject({ mail: 'mail' }, () => {});`,
    }).tenon('check', 'app.js', '--json');
    expect(JSON.parse(stdout).outside).toEqual({ classes: 2, handlers: 1, checked: true });
    expect(JSON.parse(stdout).warnings).toHaveLength(3);
  });

  test('are told from a registered class of the same name', async () => {
    const report = await check(`
      builder.add(injectable(class Service {}));
      injectable(class Service {}, { deps: [Db] });`);
    expect(brief(report)).toEqual(['MISSING_DEPENDENCY Service Db']);
  });

  test('wait for the problems of the graph', async () => {
    const { code, stdout } = await project({
      'app.js': `${HEAD}${FAULTY} builder.add('a', { useExisting: 'gone' });`,
    }).tenon('check', 'app.js');
    expect([code, stdout]).toEqual([1, expect.stringMatching(/Not checked until .*: 2 classes/)]);
  });

  test('raise no alarm in a role in which they are not made alone', async () => {
    const report = await check(`
      const needy = () => injectable(class Needy { constructor(text) {} });
      builder.add('text', { useValue: '' });
      const deps = ['text'];
      injectable(class Child extends needy() {}, { deps });
      builder.add(class Undecorated extends needy() {}, { deps });
      builder.add(needy(), { deps });
      builder.add(needy(), { useFactory: () => ({}) });
      builder.add('used', { useClass: needy(), deps, lifetime: 'singleton' });
      builder.add('replaced', { useClass: needy(), deps }).replace('replaced', { useValue: 1 });
      builder.decorate('used', { useClass: needy(), deps: ['used'] });`);
    expect(report).toMatchObject({ problems: [], warnings: [] });
  });

  test('may need an argument, but not depend on a class that needs one', async () => {
    const classes = `
      const Month = tenon.argument('Month');
      const Page = injectable(class Page {}, { deps: [Month] });
      const Report = injectable(class Report {}, { deps: [Page] });
      const Summary = injectable(class Summary {}, { deps: [Page] });
      injectable(class Label {}, { deps: [Month] });
      injectable(class Reports {}, { deps: [tenon.factory(Report, [Month])] });
      inject({ make: tenon.factory(Summary, [Month]) }, () => {});`;
    expect(brief(await check(classes))).toEqual([]);
    const misused = `${classes}
      injectable(class Direct {}, { deps: [Report] });
      inject({ page: Page }, () => {});`;
    expect(brief(await check(misused))).toEqual([
      'ARGUMENT_MISSING Page Month',
      'ARGUMENT_MISSING Direct Report Page Month',
    ]);
  });
});

describe('handlers', () => {
  test('of each --load are checked, and a fault is given once, with where they are', async () => {
    const { code, stdout } = await project({
      'app.js': `${HEAD} builder.Users = injectable(class Users {}, { deps: [Db] });`,
      'express.js': `const { inject } = require('tenon-di/express');
        inject({ users: require('./app.js').Users }, function list() {});
        inject({ users: require('./app.js').Users }, () => {});`,
      'fastify.mjs': `import { inject } from 'tenon-di/fastify';
        inject({ mail: 'mail' }, async function send() {});`,
    }).tenon('check', 'app.js', '--load', 'express.js', '--load', 'fastify.mjs', '--strict');
    expect(code).toBe(1);
    expect(stdout).toMatch(/^2 warnings/);
    expect(stdout).toMatch(/the handler list at express.js:2:\d+, a handler at express.js:3:/);
    expect(stdout).toMatch(/nothing provides mail[^]*the handler send at fastify.mjs:2:/);
    expect(stdout).toContain('Also checked 1 class and 3 handlers');
  });

  test('a --load that is missing or throws is named', async () => {
    const { tenon } = project({ 'app.js': HEAD, 'routes.js': 'null.get' });
    expect(await tenon('check', 'app.js', '--load', 'gone.js')).toMatchObject({
      code: 2,
      stderr: 'tenon: gone.js does not exist.\n',
    });
    expect((await tenon('check', 'app.js', '--load', 'routes.js')).stderr).toMatch(
      /^tenon: routes.js threw TypeError/,
    );
  });
});

test('graph and why have what --load defines, with its faults as warnings', async () => {
  const { tenon } = project({
    'app.js': `${HEAD} builder.add('pool', { useValue: 1 });`,
    'routes.js': `${HEAD} injectable(class Orders {}, { deps: ['pool', Db] });`,
  });
  const [graph, why] = await Promise.all([
    tenon('graph', 'app.js', '--load', 'routes.js', '--format', 'json'),
    tenon('why', 'app.js', 'pool', '--load', 'routes.js'),
  ]);
  const report = JSON.parse(graph.stdout);
  expect(report.services.map(({ id }) => id)).toEqual(['pool', 'Orders', 'Db']);
  expect(brief(report)).toEqual(['MISSING_DEPENDENCY Orders Db']);
  expect(why.stdout).toContain('Orders -> pool');
});

test('without the command, no class or handler is kept', async () => {
  const { stdout } = await node([
    '--expose-gc',
    '-e',
    `${HEAD}
    const refs = (() => {
      const type = injectable(class {});
      inject({ type }, () => {});
      return [new WeakRef(type)];
    })();
    setTimeout(() => (gc(), console.log(refs[0].deref())));`,
  ]);
  expect(stdout).toBe('undefined\n');
});

test('a class with a marker or a hook is warned of even with no @Injectable, unless the graph has it', async () => {
  const { tenon } = project(
    {
      'tsconfig.json': { compilerOptions: { experimentalDecorators: true } },
      'app.ts': `import { ContainerBuilder, Injectable, marker, OnStop } from 'tenon-di';
        const On = marker('On');
        export class Listener { @On() hear() {} }
        export class Consumer { @OnStop() drain() {} }
        class Base { @On() hear() {} }
        @Injectable() class Sub extends Base {}
        class Made { @On() hear() {} }
        class Used { @On() hear() {} }
        export default new ContainerBuilder().add(Sub).add('key', { useClass: Used })
          .add(Made, { useFactory: () => new Made() });`,
    },
    ['typescript'],
  );
  const { code, stdout } = await tenon('check', 'app.ts', '--strict', '--json');
  expect([code, JSON.parse(stdout).warnings.map(({ path }) => path[0])]).toEqual([
    1,
    ['Listener', 'Consumer'],
  ]);
});
