// The built package, in one process with other Reflect polyfills and containers.
import { node } from './support/processes';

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
