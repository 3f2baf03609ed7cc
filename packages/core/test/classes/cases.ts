/** `deps(...)` lists dependencies for bare standard decorators, and is `{}` under the others. */
export const PRELUDE = `
import { all, factory, Init, Inject, Injectable, lazy, optional, type Lazy } from 'tenon-di';
@Injectable({ lifetime: 'singleton' }) class Db { query() {} }
@Injectable() class Log {}
class Absent {}
interface Options {}
const Subclass = (C: any): any => class extends C {};
const Passing = (C: any): any => class extends C { constructor(...args: any[]) { super(...args); } };
const Named = (C: any): any => class Logged extends C {};
const Renamed = (C: any): any => Object.defineProperty(Named(C), 'name', { value: C.name });
const Proxied = (C: any): any => new Proxy(C, {});
const Unlinked = (C: any): any => function (...args: any[]) { return new C(...args); };
const Linked = (C: any): any => Object.assign(Unlinked(C), { prototype: C.prototype });
const Owning = (C: any): any => (C.prototype.constructor = Object.setPrototypeOf(Linked(C), C));
const Copying = (wrap: any) => (C: any): any => {
  const W = wrap(C);
  for (const key of Reflect.getOwnMetadataKeys(C)) Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, C), W);
  return W;
};
`;

/** An outcome: the fields of the instance, or a pattern for what is reported. */
type Outcome = string | RegExp;
/** Code that exports `S`, its outcome, and the compilers whose outcome differs: `null` if one cannot compile it. */
type Case = [string, Outcome, Record<string, Outcome | null>?];

const SINGLETON = "@Injectable({ lifetime: 'singleton', ...deps(Db) })";
const BODY = `export class S {
  @Inject(Log) log: Log; inits = 0; constructor(public db: Db) {} @Init() init() { this.inits++; }
}`;
const WHOLE = 'shared db=Db inits=1 log=Log';
const BASE =
  '@Injectable(deps(Db, Log)) class Base { constructor(public db: Db, public log: Log) {} }';
const BOTH = 'db=Db log=Log';
const NO_TYPES =
  /^MISSING_METADATA: the constructor of S .*\nS\nFix: turn on emitDecoratorMetadata/;

const wrappers: Record<string, Case> = {};
for (const wrapper of ['Subclass', 'Passing', 'Renamed', 'Proxied', 'Linked', 'Owning']) {
  wrappers[`@${wrapper} above @Injectable`] = [`@${wrapper} ${SINGLETON} ${BODY}`, WHOLE];
  wrappers[`@${wrapper} below @Injectable`] = [`${SINGLETON} @${wrapper} ${BODY}`, WHOLE];
}
for (const wrapper of ['Subclass', 'Proxied', 'Linked']) {
  Object.assign(wrappers, {
    [`@${wrapper} on both sides`]: [`@${wrapper} ${SINGLETON} @${wrapper} ${BODY}`, WHOLE],
    [`@${wrapper} that copies metadata, over @Inject`]: [
      `@Copying(${wrapper}) @Injectable() export class S { constructor(@Inject(Log) public a: object, public b: Db) {} }`,
      'a=Log b=Db',
    ],
    [`@${wrapper} over a class that nothing lists`]: [
      `@Injectable() @${wrapper} export class S { constructor(public db: Db) {} }`,
      'db=Db',
      { standard: NO_TYPES },
    ],
    [`@${wrapper} over a property that goes by its type`]: [
      `@${wrapper} @Injectable() export class S { @Inject() db: Db; }`,
      'db=Db',
      { standard: /^MISSING_METADATA: property db of S .*\nS\nFix: .*use @tenon-di.compiler/ },
    ],
    [`a subclass of what @${wrapper} made`]: [
      `@${wrapper} ${SINGLETON} ${BODY.replace('export class S', 'class Base')} @Injectable() export class S extends Base {}`,
      'db=Db inits=1 log=Log',
    ],
  });
}

/** Under some compilers a `limit` is wrong in silence. docs/toolchains.md lists those. */
export const CASES: Record<string, Case> = {
  'a plain class': [`${SINGLETON} ${BODY}`, WHOLE],
  ...wrappers,
  'a named subclass from below @Injectable': [`${SINGLETON} @Named ${BODY}`, WHOLE],
  'a named subclass from above @Injectable': [
    `@Named ${SINGLETON} ${BODY}`,
    /^MISSING_DEPENDENCY: .*\nLogged\n.*@Injectable of S; .* put @Injectable above that decorator/,
    { standard: WHOLE, plugin: WHOLE },
  ],
  'the same, added': [
    `@Named ${SINGLETON} ${BODY} builder.add(S);`,
    /^warning LIFETIME_NOT_INHERITED: Logged .* base S is singleton[^]* above that decorator/,
    { standard: WHOLE, plugin: WHOLE },
  ],
  'a Proxy around a subclass': [`@Proxied @Subclass ${SINGLETON} ${BODY}`, WHOLE],
  'limit: an anonymous mixin of a singleton, added': [
    `export const S = Subclass(Db); builder.add(S);`,
    'shared',
    { standard: /^warning LIFETIME_NOT_INHERITED/, plugin: /^warning LIFETIME_NOT_INHERITED/ },
  ],
  'a wrapped scoped class that a singleton would keep': [
    `@Subclass @Injectable({ lifetime: 'scoped' }) class Cart {}
    @Injectable({ lifetime: 'singleton', ...deps(Cart) }) export class S { constructor(cart: Cart) {} }`,
    /^CAPTIVE_DEPENDENCY: singleton S would keep one scoped Cart/,
  ],
  'a function with no link to the class, above @Injectable': [
    `@Unlinked ${SINGLETON} ${BODY}`,
    /^MISSING_DEPENDENCY: .*\n.*\nFix: a decorator may have hidden the class/,
  ],
  'the same, below @Injectable': [
    '@Injectable() @Unlinked export class S { constructor(public db: Db) {} }',
    /^warning MISSING_METADATA: .* is a function that passes its arguments to a hidden class[^]*prototype/,
  ],
  'a function that takes no arguments for the class': [
    `const Fixed = (C: any): any => Object.assign(function () { return new C(1); }, { prototype: C.prototype });
    @Injectable() @Fixed export class S { constructor(public a: Absent) {} }`,
    'a=1',
  ],
  'a function that names the parameters of the class': [
    `const Listed = (C: any): any => Object.assign(function (a: any) { return new C(a); }, { prototype: C.prototype });
    @Listed ${SINGLETON} ${BODY}`,
    WHOLE,
  ],
  'a function that inherits from the class': [
    `const Heir = (C: any): any => Object.assign(Unlinked(C), { prototype: Object.create(C.prototype) });
    ${SINGLETON} @Heir ${BODY}`,
    WHOLE,
  ],

  'a subclass with no constructor': [`${BASE} @Injectable() export class S extends Base {}`, BOTH],
  'the same, with a field that the compiler moves into one': [
    `${BASE} @Injectable() export class S extends Base { @Inject(Db) own: Db; }`,
    `${BOTH} own=Db`,
  ],
  'a rest that is passed on': [
    `${BASE} @Injectable() export class S extends Base {
      constructor(...args: ConstructorParameters<typeof Base>) { super(...args); } }`,
    BOTH,
  ],
  '`arguments` that are passed on': [
    `${BASE} @Injectable() export class S extends Base { constructor() { super(...arguments); } }`,
    BOTH,
  ],
  'a parameter, and a rest that is passed on': [
    `${BASE} @Injectable(deps(Log, Db, Log)) export class S extends Base {
      constructor(public own: Log, ...rest: any[]) { super(...rest); } }`,
    `${BOTH} own=Log`,
  ],
  'a default, and a rest that is passed on': [
    `${BASE} @Injectable() export class S extends Base { constructor(public n = 3, ...rest: any[]) { super(...rest); } }`,
    `${BOTH} n=3`,
  ],
  'a rest that is passed on behind an argument of its own': [
    `${BASE} @Injectable() export class S extends Base { constructor(...rest: any[]) { super('own', ...rest); } }`,
    'db=own log=Log',
  ],
  'a rest that is kept': [
    `${BASE} @Injectable() export class S extends Base { constructor(...rest: any[]) { super(1, 2); this.rest = rest; } }`,
    'db=1 log=2 rest=[]',
  ],
  'a rest that is passed on to a class that nothing describes': [
    `class Base { constructor(public options?: Options) {} }
    @Injectable() export class S extends Base { constructor(...args: any[]) { super(...args); } }`,
    /^warning MISSING_METADATA: S passes its arguments on to the constructor of Base,[^]*deps: \[\]/,
    { standard: /^MISSING_METADATA: S inherits the constructor of Base,/ },
  ],
  'limit: a rest that reaches super in another way': [
    `${BASE} @Injectable() export class S extends Base { constructor(...args: any[]) { super(args[0], args[1]); } }`,
    'db=undefined log=undefined',
    { standard: BOTH },
  ],
  'mixins, decorated or not': [
    `${BASE}
    const Stamped = (C: any): any => { @Injectable() class M extends C { constructor(...a: any[]) { super(...a); } } return M; };
    const Audited = (C: any): any => { class M extends C { @Inject(Log) audit: Log; constructor(...a: any[]) { super(...a); } } return M; };
    @Injectable() export class S extends Passing(Stamped(Audited(Base))) {}`,
    `audit=Log ${BOTH}`,
  ],
  'a mixin with a parameter of its own': [
    `${BASE} const Mix = (C: any): any => class extends C { constructor(own: Log) { super(1, 2); } };
    @Injectable() export class S extends Mix(Base) {}`,
    /^MISSING_METADATA: S inherits the constructor of an anonymous subclass of Base,.*\nS\nFix: put @Injectable\(\) on an anonymous/,
  ],
  'an undecorated subclass with an empty constructor': [
    `${BASE} export class S extends Base { constructor() { super(1, 2); } } builder.add(S);`,
    'db=1 log=2',
  ],
  'an undecorated subclass with a default': [
    `${BASE} export class S extends Base { constructor(public n = 3) { super(1, 2); } } builder.add(S);`,
    'db=1 log=2 n=3',
  ],
  'a subclass that gives its undescribed base a constant': [
    `class Table { constructor(public name: string) {} }
    @Injectable() export class S extends Table { constructor() { super('users'); } }`,
    'name=users',
  ],
  'a base whose decorator emits nothing': [
    `@Injectable() class Base { constructor(public db: Db) {} } @Injectable() export class S extends Base {}`,
    'db=Db',
    {
      standard:
        /^MISSING_METADATA: S inherits .*\nS\nFix: turn on emitDecoratorMetadata, or give S deps.*compiler/,
    },
  ],
  'limit: an abstract class that is asked for': [
    `@Injectable() abstract class Repo {} @Injectable(deps(Repo)) export class S { constructor(public repo: Repo) {} }`,
    'repo=Repo',
    { plugin: /^MISSING_DEPENDENCY: nothing provides Repo[^]*Fix: Repo is abstract/ },
  ],
  'limit: an abstract class that is wrapped and added': [
    '@Subclass @Injectable() export abstract class S {} builder.add(S);',
    '',
    { plugin: /^INVALID_REGISTRATION: S is abstract/ },
  ],
  'an abstract class that a mixin completes, and one that is replaced': [
    `@Injectable({ lifetime: 'singleton' }) export abstract class S {} builder.replace(S, { useClass: Subclass(S) });`,
    'shared',
  ],

  'limit: several defaults': [
    `@Injectable() export class S {
      constructor(public n = 3, public a: Absent = 'a', public b: Absent = 'b', public db: Db = 'unused') {} }`,
    'a=a b=b db=Db n=3',
    { standard: 'a=a b=b db=unused n=3' },
  ],
  'defaults with @Inject': [
    `@Injectable() export class S { constructor(@Inject('a') a = 1, @Inject('b') b = 2, @Inject('c') c = 3) { this.all = [a, b, c]; } }
    builder.add('c', { useValue: 30 });`,
    'all=[1,2,30]',
    // Babel's metadata plugin takes no decorator on a parameter that has a default, or on a rest.
    { babel: null },
  ],
  'limit: a required class after a default': [
    '@Injectable() export class S { constructor(public n = 3, public a: Absent) {} }',
    /^MISSING_DEPENDENCY: nothing provides Absent/,
    { standard: 'a=undefined n=3' },
  ],
  'limit: a required interface after a default': [
    '@Injectable() export class S { constructor(public n = 3, public options: Options) {} }',
    'n=3 options=undefined',
    { plugin: /^ERASED_TYPE: parameter 2 of S, S\(options\), has the type Options/ },
  ],
  'optional interfaces after a default': [
    `type Maybe = Options | undefined;
    @Injectable() export class S { constructor(n = 3, a: Options | undefined, b: Maybe, c: unknown, d?: Options) { this.all = [a, b, c, d]; } }`,
    'all=[undefined,undefined,undefined,undefined]',
  ],
  'a rest of a class that nothing provides': [
    '@Injectable() export class S { constructor(n = 3, ...rest: Absent[]) { this.rest = rest; } }',
    'rest=[]',
  ],
  'optional properties': [
    `@Injectable() export class S {
      @Inject(optional('a')) a: number = 5; @Inject(optional('b')) b: number = 6; @Inject(optional('c')) c?: number; }
    builder.add('b', { useValue: 0 });`,
    'a=5 b=0 c=undefined',
  ],

  'lazy on the class itself': [
    '@Injectable() export class S { constructor(@Inject(lazy(Db)) db: Db) {} }',
    /^INVALID_REGISTRATION: @Inject gives parameter 1 of S.* a Lazy, but its type is Db\./,
  ],
  'limit: all on a property of one': [
    '@Injectable() export class S { @Inject(all(Log)) log: Log; }',
    /^INVALID_REGISTRATION: @Inject gives property log of S.* an array, but its type is Log\./,
    { standard: 'log=[Log]' },
  ],
  'a class on a primitive, and on an array': [
    '@Injectable() export class S { constructor(@Inject(Db) a: string, @Inject(Log) b: Log[]) {} }',
    /one Db, but its type is [sS]tring[^]*one Log, but its type is (Array|Log\[\])/,
  ],
  'forms on their own types': [
    `@Injectable() export class S { constructor(@Inject(lazy(Db)) a: Lazy<Db>, @Inject(all(Db)) b: Db[], @Inject(factory(Db)) c: () => Db) {
      this.all = [a.value, b, c()]; } }`,
    'all=[Db,[Db],Db]',
  ],
  '@Inject on a rest': [
    `${BASE} @Injectable() export class S extends Base { constructor(@Inject(Log) ...rest: Log[]) { super(...rest); } }`,
    'db=Log log=undefined',
    { babel: null },
  ],

  '@Init above a decorator that binds': [
    `const bound = (method: any, context: any, descriptor?: any): any => descriptor
      ? { configurable: true, get() { return descriptor.value.bind(this); } }
      : void context.addInitializer(function () { Object.defineProperty(this, context.name, { value: method.bind(this) }); });
    @Injectable() export class S { @Init() @bound init() { this.ready = true; } }`,
    'ready=true',
  ],
  'a setter, by its type': [
    '@Injectable() export class S { @Inject() set db(value: Db) { this.got = value; } }',
    'got=Db',
    { standard: /^MISSING_METADATA: property db of S/ },
  ],
  'a setter of an absent optional': [
    `@Injectable() export class S { @Inject(optional('a')) set a(value: unknown) { this.got = value ?? 'own'; } }`,
    'got=own',
  ],
  'a computed property, by its type': [
    `const name = 'db'; @Injectable() export class S { @Inject() readonly [name]: Db; }`,
    'db=Db',
    {
      babel: null,
      standard: /^MISSING_METADATA: property db of S/,
      plugin:
        /^MISSING_METADATA: .*\nS\nFix: write @Inject\(key\)\. The plugin .* no computed names/,
    },
  ],
  'an enum': [
    'enum Mode { A } @Injectable() export class S { constructor(mode: Mode) {} }',
    /^ERASED_TYPE: [^\n]* an enum is/,
    { standard: NO_TYPES, plugin: /^ERASED_TYPE: .* has the type Mode/ },
  ],
  'a parameter with no type': [
    '@Injectable() export class S { constructor(a) {} }',
    /^ERASED_TYPE: .* no type/,
    { tsc: /^ERASED_TYPE: .* emitted as Object/, standard: NO_TYPES },
  ],

  'a shared class with two type arguments': [
    `@Injectable({ lifetime: 'singleton' }) class Repo<T> {}
    @Injectable(deps(Repo, Repo)) export class S { constructor(a: Repo<Db>, b: Repo<Log>) {} }`,
    '',
    { plugin: /^warning AMBIGUOUS_TYPE_ARGUMENTS: S asks for Repo<Db> and S asks for Repo<Log>/ },
  ],
};
