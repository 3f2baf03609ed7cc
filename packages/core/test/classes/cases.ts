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
const Mixed = (...classes: any[]): any => {
  function Mix(...args: any[]) { for (const C of classes) Object.assign(this, new C(...args)); }
  const statics = Object.create(Function.prototype);
  for (const C of classes) for (const key of Object.getOwnPropertySymbols(C)) Object.defineProperty(statics, key, { value: C[key], configurable: true });
  return Object.setPrototypeOf(Mix, statics);
};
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
  /^MISSING_METADATA: the constructor of S .*\nS\nFix: list its deps.*turn on emitDecoratorMetadata/;

const OWN_PARAMETERS = /^MISSING_METADATA: the class that S extends or wraps is described, but/;
const UNFOLLOWED = /^warning MISSING_METADATA: the source of S does not show plainly/;

/** Babel does not tell what a decorator put in a class's place, so a subclass looks inherited. */
const above = (wrapper: string): Record<string, Outcome> =>
  ['Subclass', 'Passing', 'Named', 'Renamed'].includes(wrapper)
    ? { babel: /^MISSING_DEPENDENCY: [^]*put @Injectable above that decorator/ }
    : {};

const wrappers: Record<string, Case> = {};
for (const wrapper of ['Subclass', 'Passing', 'Named', 'Renamed', 'Proxied', 'Linked', 'Owning']) {
  wrappers[`@${wrapper} above @Injectable`] = [
    `@${wrapper} ${SINGLETON} ${BODY}`,
    WHOLE,
    above(wrapper),
  ];
  wrappers[`@${wrapper} below @Injectable`] = [`${SINGLETON} @${wrapper} ${BODY}`, WHOLE];
}
for (const wrapper of ['Subclass', 'Proxied', 'Linked']) {
  Object.assign(wrappers, {
    [`@${wrapper} on both sides`]: [
      `@${wrapper} ${SINGLETON} @${wrapper} ${BODY}`,
      WHOLE,
      above(wrapper),
    ],
    [`@${wrapper} that copies metadata, over @Inject`]: [
      `@Copying(${wrapper}) @Injectable() export class S { constructor(@Inject(Log) public a: object, public b: Db) {} }`,
      'a=Log b=Db',
      above(wrapper),
    ],
    [`@${wrapper} over a class that nothing lists`]: [
      `@Injectable() @${wrapper} export class S { constructor(public db: Db) {} }`,
      'db=Db',
      {
        standard:
          wrapper === 'Linked' ? /^warning MISSING_METADATA: the constructor of S/ : NO_TYPES,
      },
    ],
    [`@${wrapper} over a property that goes by its type`]: [
      `@${wrapper} @Injectable() export class S { @Inject() db: Db; }`,
      'db=Db',
      {
        standard: /^MISSING_METADATA: property db of S .*\nS\nFix: .*use @tenon-di.compiler/,
        ...above(wrapper),
      },
    ],
    [`a subclass of what @${wrapper} made`]: [
      `@${wrapper} ${SINGLETON} ${BODY.replace('export class S', 'class Base')} @Injectable() export class S extends Base {}`,
      'db=Db inits=1 log=Log',
    ],
  });
}

/** Under some compilers a `limit` is wrong in silence. docs/class-rules.md lists those. */
export const CASES: Record<string, Case> = {
  'a plain class': [`${SINGLETON} ${BODY}`, WHOLE],
  ...wrappers,
  'a subclass from above @Injectable, added': [
    `@Named ${SINGLETON} ${BODY} builder.add(S);`,
    WHOLE,
    {
      babel:
        /^warning LIFETIME_NOT_INHERITED: Logged .* base S is singleton[^]* above that decorator/,
    },
  ],
  'a Proxy around a subclass': [
    `@Proxied @Subclass ${SINGLETON} ${BODY}`,
    WHOLE,
    above('Subclass'),
  ],
  'an anonymous mixin of a singleton, added': [
    `export const S = Subclass(Db); builder.add(S);`,
    /^warning LIFETIME_NOT_INHERITED: an anonymous subclass of Db is transient.*\nDb\n.*decorator\.$/,
  ],
  'a wrapped subclass that has no @Injectable of its own': [
    '@Subclass export class S extends Db { @Inject(Log) log: Log; }',
    /^MISSING_DEPENDENCY: nothing provides S/,
  ],
  'a subclass that names a parameter of the class that it wraps': [
    `const First = (C: any): any => class extends C { constructor(a: any, ...rest: any[]) { super(a, ...rest); } };
    @Injectable() @First export class S { constructor(public db: Db, public log: Log) {} }`,
    BOTH,
    { babel: OWN_PARAMETERS, standard: NO_TYPES, plugin: BOTH, pluginStandard: OWN_PARAMETERS },
  ],
  'a function that puts an argument first': [
    `const Own = (C: any): any => Object.assign(function (...a: any[]) { return new C('own', ...a); }, { prototype: C.prototype });
    @Injectable(deps(Log)) @Own export class S { constructor(public db: Db, public log: Log) {} }`,
    'db=own log=Log',
  ],
  'a function with no link to the class, that constructs through a helper': [
    `const make = (C: any, a: any[]) => new C(...a);
    const Helped = (C: any): any => function (...a: any[]) { return make(C, a); };
    @Injectable() @Helped export class S { constructor(public db: Db) {} }`,
    /^warning MISSING_METADATA: .* hidden class/,
  ],
  'a Proxy around a rest that is passed on': [
    `${BASE} @Proxied @Injectable() export class S extends Base { constructor(...a: any[]) { super(...a); } }`,
    BOTH,
  ],
  'a mixer over a class with decorated members': [
    `class A { @Inject(Db) db: Db; @Init() open() {} } class B {}
    @Injectable({ deps: [] }) export class S extends Mixed(A, B) {}`,
    /^warning MISSING_METADATA: S .* @Inject and @Init\(\) on db and open have no effect[^]*again on S/,
  ],
  'the same, with the members declared again': [
    `class A { @Inject(Db) db: Db; } @Injectable({ deps: [] }) export class S extends Mixed(A) { @Inject(Db) db: Db; }`,
    'db=Db',
  ],
  'a mixer over a class with parameters': [
    `${BASE} class B {} @Injectable() export class S extends Mixed(Base, B) {}`,
    /^warning MISSING_METADATA: S passes its arguments to classes that a mixer hides[^]*deps: \[\]/,
  ],
  'a wrapped scoped class that a singleton would keep': [
    `@Subclass @Injectable({ lifetime: 'scoped' }) class Cart {}
    @Injectable({ lifetime: 'singleton', ...deps(Cart) }) export class S { constructor(cart: Cart) {} }`,
    /^CAPTIVE_DEPENDENCY: singleton S would keep one scoped Cart/,
    above('Subclass'),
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
    { tsc5: UNFOLLOWED, swc5: UNFOLLOWED },
  ],
  'a rest that is passed on to a class that nothing describes': [
    `class Base { constructor(public options?: Options) {} }
    @Injectable() export class S extends Base { constructor(...args: any[]) { super(...args); } }`,
    /^warning MISSING_METADATA: S passes its arguments on to the constructor of Base,[^]*deps: \[\]/,
    { standard: /^MISSING_METADATA: S inherits the constructor of Base,/ },
  ],
  'a rest that reaches super in another way': [
    `${BASE} @Injectable() export class S extends Base { constructor(...args: any[]) { super(args[0], args[1]); } }`,
    UNFOLLOWED,
  ],
  'a parameter, and `arguments` that are passed on': [
    `${BASE} @Injectable(deps(Db, Log)) export class S extends Base { constructor(db: Db) { super(...arguments); } }`,
    BOTH,
  ],
  'a rest that is passed on in one of two branches': [
    `${BASE} @Injectable() export class S extends Base { constructor(...a: any[]) { if (a.length > 5) super(1, 2); else super(...a); } }`,
    BOTH,
  ],
  'a rest that is passed on before an argument of its own': [
    `${BASE} @Injectable() export class S extends Base { constructor(...a: any[]) { super(...a, 'own'); } }`,
    'db=Db log=own',
    { swc5: UNFOLLOWED },
  ],
  'the same, where the base may do without its last': [
    `@Injectable(deps(Db, optional(Log))) class Base { constructor(public db: Db, public log?: Log) {} }
    @Injectable() export class S extends Base { constructor(...a: any[]) { super(...a, 'own'); } }`,
    'db=Db log=own',
    { standard: UNFOLLOWED, plugin: UNFOLLOWED, swc5: UNFOLLOWED },
  ],
  'a rest with a type of its own': [
    `${BASE} @Injectable(deps(Log)) export class S extends Base { constructor(...logs: Log[]) { super(logs, 2); } }`,
    'db=[Log] log=2',
    // These emit the array, and not its items.
    { swc: UNFOLLOWED, babel: UNFOLLOWED },
  ],
  'a rest that is passed on to an optional interface': [
    `@Injectable(deps()) class Base { constructor(public options?: Options) {} }
    @Injectable() export class S extends Base { constructor(...a: any[]) { super(...a); } }`,
    /^warning ERASED_TYPE: parameter 1 of Base.* S passes its arguments on[^]*options=undefined$/,
    { standard: 'options=undefined' },
  ],
  'a rest that is passed on to optional classes': [
    `@Injectable(deps(Db, all(Absent))) class Base { constructor(public db?: Db, public a?: Absent) {} }
    @Injectable() export class S extends Base { constructor(...a: any[]) { super(...a); } }`,
    /^warning MISSING_DEPENDENCY: nothing provides Absent for parameter 2 of Base[^]*a=undefined db=Db$/,
    { standard: 'a=[] db=Db', plugin: 'a=undefined db=Db' },
  ],
  'an undecorated subclass that forwards a parameter with a default': [
    `${BASE} export class S extends Base { constructor(db: Db = 'own', ...a: any[]) { super(db, ...a); } } builder.add(S);`,
    BOTH,
  ],
  'the same, of an empty collection': [
    `@Injectable({ deps: [all(Absent)] }) class Base { constructor(public list: Absent[]) {} }
    export class S extends Base { constructor(list = ['own']) { super(list); } } builder.add(S);`,
    'list=[]',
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
        /^MISSING_METADATA: S inherits .*\nS\nFix: give S deps.*turn on emitDecoratorMetadata.*compiler/,
    },
  ],
  'limit: an abstract class that is asked for': [
    `@Injectable() abstract class Repo {} @Injectable(deps(Repo)) export class S { constructor(public repo: Repo) {} }`,
    'repo=Repo',
    { plugin: /^MISSING_DEPENDENCY: nothing provides Repo[^]*Fix: Repo is abstract/ },
  ],
  'an abstract class with no decorator that is asked for': [
    `abstract class Repo {} @Injectable(deps(Repo)) export class S { constructor(public repo: Repo) {} }`,
    /^MISSING_DEPENDENCY: nothing provides Repo[^]*Fix: put @Injectable/,
    { plugin: /^MISSING_DEPENDENCY: nothing provides Repo[^]*Fix: Repo is abstract/ },
  ],
  'limit: an abstract class that is added': [
    '@Injectable() export abstract class S {} builder.add(S);',
    '',
    { plugin: /^INVALID_REGISTRATION: S is abstract/ },
  ],
  'an abstract class that a decorator implements': [
    '@Subclass @Injectable() export abstract class S {} builder.add(S);',
    '',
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
  'the same, with a getter that is not to be called': [
    `@Injectable() export class S { @Inject(optional('a')) set a(value: unknown) { this.got = value ?? 'own'; } get a() { throw new Error('unset'); } }`,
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
    {
      plugin:
        /^warning AMBIGUOUS_TYPE_ARGUMENTS: S asks for Repo<Db> and Repo<Log>, .*Fix: register anyNamed\(Repo\)/s,
    },
  ],
};
