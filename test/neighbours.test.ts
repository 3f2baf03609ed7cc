// The built package, in one process with other Reflect polyfills and containers.
import { writeFileSync } from 'node:fs';
import { node, scratch } from './support/processes';

const OTHERS = ['@abraham/reflection', 'reflect-metadata', 'reflect-metadata/lite'];

/** After each module has loaded, a class and a note are written with the API as it then is. */
const script = (modules) => `
  class Db {}
  const classes = ${JSON.stringify(modules)}.map((name) => {
    require(name);
    class Service { constructor(db) { this.db = db; } }
    Reflect.decorate([Reflect.metadata('design:paramtypes', [Db]), Reflect.metadata('note', name)], Service);
    return Service;
  });
  const { ContainerBuilder } = require('tenon-di');
  for (const Service of classes) {
    const { db } = new ContainerBuilder().add(Db).add(Service).build({ strict: true }).get(Service);
    console.log(db instanceof Db, Reflect.getMetadata('note', Service));
  }`;

test.each(OTHERS)('Tenon after %s', async (other) => {
  expect(await node(['-e', script([other, 'tenon-di'])])).toEqual({
    code: 0,
    stdout: `true ${other}\ntrue tenon-di\n`,
    stderr: '',
  });
});

test.each(OTHERS)('Tenon before %s', async (other) => {
  // That one starts with an empty store, whatever was there.
  const kept = other === '@abraham/reflection' ? undefined : 'tenon-di';
  expect(await node(['-e', script(['tenon-di', other])])).toEqual({
    code: 0,
    stdout: `true ${kept}\ntrue ${other}\n`,
    stderr: '',
  });
});

test("Inversify's decorators are warned of where they ask for more than the type", async () => {
  const code = `
    import { ContainerBuilder, Injectable } from 'tenon-di';
    import { inject, injectable, LazyServiceIdentifier, multiInject, named, optional, tagged, unmanaged } from 'inversify';
    class Db {}
    const later = new LazyServiceIdentifier(() => process.exit(1));
    for (const decorators of [
      [inject('replica')], [multiInject(Db)], [inject(Db), named('a')], [tagged('a', 1)],
      [], [inject(Db), optional()], [inject(later)], [unmanaged()],
    ]) {
      class Reports { constructor(db) {} }
      Reflect.defineMetadata('design:paramtypes', [Db], Reports);
      for (const decorator of decorators) decorator(Reports, undefined, 0);
      injectable()(Reports);
      let said = 'nothing';
      new ContainerBuilder().add(Db).add(Reports).build({ onWarning: ({ message }) => (said = /names (.*?)\\./.exec(message)[1]) });
      console.log(said);
    }`;
  const { stdout } = await node(['--input-type=module', '-e', code]);
  expect(stdout.trim().split('\n')).toEqual([
    'the key replica',
    'a collection',
    'a name',
    'a tag',
    ...Array(4).fill('nothing'),
  ]);
});

test('a second copy of Tenon has the same scope values', async () => {
  const code = `
    const names = ['express', 'fastify'];
    const values = (from) => names.flatMap((name) => {
      const { REQUEST, RESPONSE, REPLY, ABORT_SIGNAL } = require(from + name);
      return [REQUEST, RESPONSE ?? REPLY, ABORT_SIGNAL];
    });
    const [first, second] = [values('tenon-di/'), values('@tenon-di/')];
    console.log(first.every((value, i) => value === second[i]), new Set(first).size);`;
  expect((await node(['-e', code])).stdout).toBe('true 5\n');
});

const folder = scratch();

test('under Jest, a test file that has used the adapters is freed', async () => {
  writeFileSync(`${folder}/jest.json`, JSON.stringify({ transform: {} }));
  // Each file weighs 40 MB.
  const file = `test('app', async () => {
    const ballast = new Array(5e6).fill(0.5);
    globalThis.weigh = () => ballast.length;
    const container = new (require('tenon-di').ContainerBuilder)().build();
    require('tenon-di/express').tenonExpress(container, { ambient: true });
    require('tenon-di/fastify');
    await container.dispose();
  });`;
  for (let i = 0; i < 8; i++) writeFileSync(`${folder}/${i}.test.js`, file);
  const jest = [
    'node_modules/jest/bin/jest.js',
    '-i',
    '--logHeapUsage',
    '-c',
    `${folder}/jest.json`,
  ];
  const { code, stderr } = await node(['--expose-gc', ...jest]);
  const heaps = [...stderr.matchAll(/(\d+) MB heap size/g)].map(([, size]) => Number(size));
  expect([code, heaps.length]).toEqual([0, 8]);
  expect(heaps[7] - heaps[0]).toBeLessThan(130);
});

test('Tenon works with no weak references, and Node warns of no number of shutdown listeners', async () => {
  const code = `
    delete globalThis.FinalizationRegistry;
    delete globalThis.WeakRef;
    for (const entry of ['ambient', 'http', 'express', 'fastify', 'fetch', 'hono']) require('tenon-di/' + entry);
    const { ContainerBuilder, named, SHUTDOWN_SIGNAL } = require('tenon-di');
    const container = new ContainerBuilder().add(named('url', 'a'), { useValue: 'found' }).build();
    for (let i = 0; i < 20; i++) container.get(SHUTDOWN_SIGNAL).addEventListener('abort', () => {});
    console.log(container.get(named('url', 'a')));`;
  expect(await node(['-e', code])).toEqual({ code: 0, stdout: 'found\n', stderr: '' });
});
