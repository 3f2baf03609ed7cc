// What the plugin makes of a file. `npm run check:package` runs a whole app under each tool.
import { HEAD, runApp, runCode, TAIL, transformed } from './apps';

test('each type that stands for nothing is ERASED_TYPE, with its name, its text and its place', async () => {
  const types = [
    'string',
    'A | B',
    'A | null',
    'Shape',
    'T',
    'Promise<A>',
    '(n: number) => A',
    '{ a: A }',
    'string[]',
    'Lazy<Shape>',
    'Record<string, A>',
    'Colour',
    'Space.Inner',
    'typeof A',
    'Object',
  ];
  const output =
    await runCode(`class A {} class B {} class T {} interface Shape {} enum Colour { Red } namespace Space { export interface Inner {} }
@Injectable() class App<T> { constructor(
${types.map((type, i) => `p${i}: ${type},`).join('\n')}
untyped) {} } show(App);`);
  types.forEach((type, i) =>
    expect(output).toContain(
      `ERASED_TYPE: parameter ${i + 1} of App, App(p${i}) at app.ts:${i + 4}, has the type ${type},`,
    ),
  );
  expect(output).toMatch(/App\(untyped\) at app.ts:19, has no type/);
});

test('a name means the nearest declaration, in a function, a namespace or the globals', async () => {
  const output = await runCode(`
    @Injectable() class Part {}
    namespace Space { @Injectable() export class Inner {} }
    function make() {
      interface Part {}
      const Part = token<Part>('Part');
      @Injectable() class App { constructor(public a: Part, public b: Space.Inner, public c: URL) {} }
      show(App, new ContainerBuilder().add(Part, { useValue: 5 }).add(URL, { useValue: new URL('a:b') }));
    }
    make();`);
  expect(output).toBe('Number,Inner,URL');
});

test('what works with emitted metadata works the same', async () => {
  const output = await runCode(`
    @Injectable() class A {}
    class Base { constructor(@Inject('key') public given: A, public typed: A) {} }
    @Injectable() class Inheriting extends Base {}
    @Injectable({ deps: ['key'] }) class Listed { constructor(public a: A) {} }
    @Injectable() class Overloaded { constructor(a: string); constructor(public a: A, public n = 5, public list: A[] = [], public none: Base[] = null!) {} }
    @Injectable() class Rest { rest; constructor(...rest: unknown[]) { this.rest = rest[0] } last = 1 }
    for (const type of [Inheriting, Listed, Overloaded, Rest]) show(type, new ContainerBuilder().add('key', { useValue: 'text' }));`);
  expect(output.split('\n')).toEqual([
    'String,A',
    'String',
    'A,Number,Array,null',
    'undefined,Number',
  ]);
});

test('an error at run time says where, too', async () => {
  const output = await runCode(
    `@Injectable({ lifetime: 'scoped' }) class Work {}\n@Injectable() class App { constructor(work: Work) {} } show(App);`,
  );
  expect(output).toMatch(/App -> Work\n\s*App\(work\) at app.ts:3\n/);
});

test('imports are followed through tsconfig paths, folders, packages and Node itself, but not into types', async () => {
  const output = await runCode(
    `import type { A } from '~/a'; import type { B } from './lib'; import type { C } from 'coded'; import type { Shape } from 'types-only';
    import type { EventEmitter } from 'node:events';
    @Injectable() class App { constructor(public a: A, public b: B, public c?: C, public e?: EventEmitter, public shape: Shape = 1) {} }
    show(App, new ContainerBuilder().add(require('coded').C).add(require('node:events'), { deps: [] }));`,
    {
      'lib/a.ts': "import * as tenon from 'tenon-di'; @tenon.Injectable() export class A {}",
      'lib/index.ts': "export { A as B } from './a.js';",
      'node_modules/coded/index.js': 'exports.C = class C {};',
      'node_modules/types-only/package.json': '{ "main": "index.d.ts" }',
      'node_modules/types-only/index.d.ts': 'export interface Shape {}',
    },
  );
  expect(output).toBe('A,A,C,EventEmitter,Number');
});

test('type arguments are compared as types, however a file spells them', async () => {
  const pairs = {
    'Repo<User> Repo<Order>': true,
    'Lazy<Repo<User>> Repo<User[]>[]': true,
    "Repo<'a'> Repo<'b'>": true,
    'Repo<Map<string,User>> Repo<Map<string,Order>>': true,
    'Repo<User> Repo<Person>': false,
    'Repo<User> Repo<models.User>': false,
    'Repo<User> Repo<Local>': false,
    'Repo<User|Order> Repo<Order|Local>': false,
    'Repo<Map<string,User>> Repo<Map<\tstring,\tUser\t>>': false,
    'Repo<{a:1}> Repo<{\ta:\t1;\t}>': false,
    'Repo<\'a\'> Repo<"a">': false,
    'Repo<User> Repo<T[]>': false,
    'Repo<User> Repo<any>': false,
    'Repo<User> Repo': false,
    'Repo<Circle> Repo<Circle>': false,
    'Repo<User[]> Repo<Array<User>>': false,
    'Repo<readonly\t(User|Order)[]> Repo<ReadonlyArray<Order|Local>>': false,
    'Repo<Set<User[]>> Repo<Set<Array<User>>>': false,
    'Repo<Id> Repo<string>': false,
    'Repo<Set<Id>> Repo<Set<string>>': false,
    'Repo<Array<User>> Repo<Order[]>': true,
    'Repo<Shape> Repo<User>': true,
  };
  const classes = Object.keys(pairs).map((pair) => {
    const [a, b] = pair.split(' ');
    return `{ @Injectable() class App<T> { constructor(a: ${a}, b: ${b}) {} }
      let warned = false; new ContainerBuilder().add(App).build({ onWarning: () => (warned = true) }); console.log(warned); }`;
  });
  const output = await runCode(
    `import type { User, User as Person, Order } from './models'; import type * as models from './models';
    type Local = Person; type Circle = Circle; type Id = string; type Shape = { a: 1 };
    @Injectable({ lifetime: 'singleton' }) class Repo<T = unknown> {}
    ${classes.join('\n')}`,
    { 'models.ts': 'export interface User {} export interface Order {}' },
  );
  expect(output.split('\n')).toEqual(Object.values(pairs).map(String));
});

describe('a file as people save it', () => {
  const source = `${HEAD}\n// Größe 日本語 😀\nconst h = (tag: string) => tag;\n@Injectable() class Größe {}\n@Injectable() class App {\n  constructor(public é: Größe,\n    text: "a\\"\`\${b}") {}\n  view = VIEW\n}\nshow(App);${TAIL}`;
  const plain = source.replace('VIEW', "'😀'");
  test.each([
    ['a byte-order mark', 'app.ts', `\uFEFF${plain}`],
    ['CRLF', 'app.mts', plain.replaceAll('\n', '\r\n')],
    ['CR', 'app.ts', plain.replaceAll('\n', '\r')],
    ['UTF-16', 'app.mts', Buffer.from(`\uFEFF${plain}`, 'utf16le')],
    ['JSX', 'app.tsx', source.replace('VIEW', "<p>it's {'<b>'}</p>")],
  ])('with %s', async (_, name, content) => {
    expect((await runApp({ [name]: content })).split('\n')[0]).toBe(
      `ERASED_TYPE: parameter 2 of App, App(text) at ${name}:7, has the type "a\\"\`\${b}", which names no class or token.`,
    );
  });
});

describe('the transform', () => {
  const PART = { 'part.ts': 'export class Part {}' };
  const app = (decorator, parameter) =>
    `${HEAD}\nimport type { Part } from './part.js';\n${decorator} class App {\n  constructor(${parameter}) {}\n}`;

  test('adds an import only for a parameter that needs it, and moves no line', async () => {
    const output = await transformed(app('@Injectable()', 'a: Part, b: Part[]'), {}, PART);
    expect([output.match(/import { Part as/g).length, output.trimEnd().split('\n').length]).toEqual(
      [1, 5],
    );
    expect(await transformed(app('@Injectable()', "@Inject('a') a: Part"), {}, PART)).not.toContain(
      '__tenon',
    );
    expect(
      await transformed(app("@Injectable({ deps: ['a'] })", 'a: Part'), {}, PART),
    ).not.toContain('__tenon');
  });

  test('takes paths from the root, or leaves them out', async () => {
    expect(await transformed(app('@Injectable()', 'a'), { root: '..' })).toMatch(
      /file: "\d+\/app.ts"/,
    );
    expect(await transformed(app('@Injectable()', 'a'), { paths: false })).not.toMatch(
      /app\.ts|line:/,
    );
  });

  test("leaves another library's Injectable alone, and does not parse a file with none", async () => {
    expect(
      await transformed(
        "import { token } from 'tenon-di'; import { Injectable } from '@nestjs/common'; @Injectable() class A {}",
      ),
    ).toBe('unchanged\n');
    expect(await transformed(`${HEAD} class {{{`)).toBe('unchanged\n');
  });

  test('names the file and line of a syntax error', async () => {
    expect(await transformed(app('/* 😀 */ @Injectable()', 'a: '))).toMatch(
      /^SyntaxError: app.ts:4: /,
    );
  });
});

test('a namespace is one, however many blocks it has', async () => {
  const output = await runCode(`
    @Injectable() class Outer {} @Injectable() class Hidden {}
    namespace A { @Injectable() export class Outer { static name = 'Inner'; } export interface Hidden {} }
    namespace A.B { @Injectable() export class Deep {} }
    namespace A { export namespace B {
      @Injectable() export class App { constructor(public a: Outer, public b: Deep, public c: Hidden = 1) {} }
    } }
    show(A.B.App);`);
  expect(output).toBe('Inner,Deep,Number');
});

test("Tenon's names are known through a barrel, under any name", async () => {
  const output = await runCode(
    `import { Service, type Later, type Owned } from './di';
    @Service() class A {}
    @Injectable() class Other {}
    @Service() class App { b; constructor(a: Later<A>, b: () => Owned<A>, c: Missing = 1) { this.b = b().value; this.a = a.value; } }
    show(App); show(require('./only').Only);`,
    {
      'di.ts':
        "export { Injectable as Service } from 'tenon-di'; export type { Lazy as Later } from 'tenon-di'; export * from 'tenon-di';",
      'only.ts':
        "import * as di from './di'; @di.Service() class B {} @di.Service() export class Only { constructor(public b: B) {} }",
    },
  );
  expect(output).toBe('A,A\nB');
});

test('a class as the one type argument names a member of a family', async () => {
  const output = await runCode(
    `import { anyNamed, NAME } from 'tenon-di'; import { User, Shape } from './models'; import type { Order } from './order';
    class Local<T> {} class Repo<T> {}
    @Injectable() class App { constructor(public a: Repo<User>, public b: Repo<Local<1>>, public c: Repo<Shape>, public d: Repo<Order>) {} }
    show(App, new ContainerBuilder().add(Repo).add(anyNamed(Repo), { deps: [NAME], useFactory: (type) => new type() }));`,
    {
      'models.ts': 'export class User {} export interface Shape {}',
      'order.ts': "console.log('loaded'); export class Order {}",
    },
  );
  expect(output.split('\n')[0]).toBe('User,Local,Repo,Repo');
  expect(output.match(/(?<=App asks for ).*(?=, but gets the plain Repo)/g)).toEqual([
    'c: Repo<Shape>',
    'd: Repo<Order>',
  ]);
});

test('a type argument that is not read is a hint, where a named key could have been meant', async () => {
  const output = await runCode(`import { named } from 'tenon-di';
    class User {} class Order {} @Injectable() class Repo<T> {}
    @Injectable() abstract class Crud<T> { constructor(repo: Lazy<Repo<T>>) {} }
    @Injectable() class Users extends Crud<User> {}
    @Injectable() class Meant<T> { constructor(@Inject(Repo) a: Repo<T>, b: Repo<any>, c: Repo<Order>) {} }
    for (const [type, name] of [[Users, User], [Users, 'replica'], [Meant, User]] as any) {
      const heard: string[] = [];
      new ContainerBuilder().add(named(Repo, name), { useValue: {} }).add(type)
        .build({ strict: true, onWarning: ({ message }) => heard.push(message.split(',')[0]) });
      console.log(heard.join() || 'silent');
    }`);
  expect(output.split('\n')).toEqual(['Users asks for repo: Lazy<Repo<T>>', 'silent', 'silent']);
});

test('a function type with parameters is a factory, if they are arguments or scope values', async () => {
  const output = await runCode(
    `import type { Owned } from 'tenon-di'; import { Payload, type Job, type Month, type Report } from './jobs'; import type { Result, Kind, Plain } from './other';
    @Injectable() class App { constructor(public report: (month: Month) => Report, public job: (p: Payload) => Promise<Owned<Job>>,
      public nested: Lazy<() => (month: Month) => Report>, public a: (x: Plain) => Result = 1, public b: (x: Kind) => Result = 2,
      public c: (month?: Month) => Result = 3, public d: (...months: Month[]) => Result = 4) {} }
    const app = new ContainerBuilder().add(App).build().get(App);
    app.job(7).then((job) => console.log(app.report('May').month, job.value.payload, app.nested.value()('June').month, app.a + app.b + app.c + app.d));`,
    {
      'jobs.ts': `import { argument, Injectable, scopeValue } from 'tenon-di';
        export type Month = string; export const Month = argument<string>('Month');
        export type Payload = number; export const Payload = scopeValue<number>('Payload');
        @Injectable() export class Report { constructor(public month: Month) {} }
        @Injectable({ lifetime: 'scoped' }) export class Job { constructor(public payload: Payload) {} }`,
      'other.ts':
        "console.log('loaded'); export class Result {} export class Plain {} export enum Kind {}",
    },
  );
  expect(output).toBe('May 7 June 10');
});
