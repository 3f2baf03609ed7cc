// Where only a class's source text tells what its constructor takes, no text may mislead Tenon.
import { ContainerBuilder, Inject, Injectable, lazy, optional } from 'tenon-di';

@Injectable({ deps: ['a', 'b'] })
class Base {
  constructor(...args) {
    this.got = args;
  }
}
const evaluate = (source) => new Function('Base', `return ${source}`)(Base);
const make = (S, options: object = { strict: true }) =>
  new ContainerBuilder()
    .add('a', { useValue: 'A' })
    .add('b', { useValue: 'B' })
    .add(S)
    .build(options)
    .get(S);

/** What the base gets, and each warning. */
function outcomeOf(S) {
  const said = [];
  const { got } = make(S, { onWarning: ({ message }) => said.push(message) });
  return [got, ...said];
}
const unfollowed = (outcome) => expect.stringMatching(`not show plainly .* given ${outcome}`);

const DISTRACTIONS = [
  `a() { return '}constructor(x){' + "\\"}" + '\\'{'; }`,
  '/* constructor(x) { */ // constructor(x) { \n',
  'a(x) { return `}${{ b: `${x}{` }.b}\\`\\${ $ constructor(x){`; }',
  "a(x) { return /[/}']\\/{/.test(x); }",
  'a(x) { x = /}/; if (x) /}/.test(x); {} /{/.test(x); }',
  'a(x, é) { return [x / 2, (x) / [1 / 2], x[0] / (1 / 2), x++ / (1 / 2), é / (1 / 2), "1" / (1 / 2), `1` / (1 / 2)]; }',
  'a(x, of) { return [(x.in / 2) + "/", (x.if(1) / 2) + "/", (of / 2) + "/"]; }',
  'async a(x) { while (x) /}/.test(x); for (x of /[(]/.exec(x)) /"/.test(x); for await (x of x) /{/.test(x); }',
  'static constructor(x = 1) {}',
  'a = this.constructor; b = { constructor(x = 1) {} }; c = class { constructor() {} };',
  'a = Object.constructor("");',
  '["constructor"]() {} #constructors() {}',
];

test.each(DISTRACTIONS)('%s', (text) => {
  const got = (constructor) =>
    make(evaluate(`class S extends ((x) => x)({ Base }.Base) { ${text} ${constructor} }`)).got;
  expect(got('')).toEqual(['A', 'B']);
  expect(got('constructor(x = 1) { super(2); }')).toEqual([2]);
});

test.each([
  [`'constructor'() { super(1); }`, [1]],
  ['constructor(...a) { super(1, ...a,); }', [1, 'B']],
  ['constructor(...a) { super(...[1]); this.got.push(...a); }', [1]],
  ['constructor(...a) { const b = [1]; super(...b); this.got.push(...a); }', [1]],
  ['constructor(...a) { const later = () => super.x; super(1, ...a); }', [1, 'B']],
  ['constructor(...a) { if (a.length === 9) console.log(a); super(...a); }', ['A', 'B']],
  ['constructor(...a) { if (Base.a) super(1); else super(...a); }', ['A', 'B']],
  [
    'constructor(...a) { class E extends Error { constructor() { super(1); } } super(...a); }',
    ['A', 'B'],
  ],
  ['constructor(x = 1) { super(x); }', ['A']],
  ['constructor(x = 1, y = 2) { super(y, x); }', ['A', 'B']],
  ['constructor(x = 1, y = 2) { super(0, 0, y); }', [0, 0, 2]],
  ['constructor(x = 1, ...a) { super(x, ...a); }', ['A', 'B']],
  ['constructor(x = 1) { super(...arguments); }', ['A', 'B']],
  ['constructor({ x } = {}, ...a) { super(...a); }', ['A', 'B']],
])('%s', (constructor, got) => {
  expect(make(evaluate(`class S extends Base { ${constructor} }`)).got).toEqual(got);
});

test.each([
  // The base takes a rest, so nothing tells how many arguments come before the 3.
  ['constructor(...a){super(...a,3)}', ['A', 'B', 3]],
  ['constructor(...a) { super(...a.reverse()); }', ['B', 'A']],
  ['constructor(...a) { const [x, y] = a; super(y, x); }', ['B', 'A']],
  ['constructor(...a) { super(a); }', [['A', 'B']]],
  ['constructor(...a) { a.push(3); super(...a); }', ['A', 'B', 3]],
  ['constructor(...a) { a.length = 1; super(...a); }', ['A']],
  ['constructor(...a) { super(...[0], ...a); }', [0, 'A', 'B']],
  ['constructor(...a) { if (Base.a) super(0, ...a); else super(...a); }', ['A', 'B']],
  ['constructor(...a) { super(...a, ...arguments); }', ['A', 'B', 'A', 'B']],
  ['constructor(...[x]) { super(x); }', ['A']],
  ['constructor(x = 1) { super([x]); }', [['A']]],
  ['constructor(x = 1) { super(...[0], x); }', [0, 'A']],
  ['constructor() { super(arguments[1]); }', ['B']],
  ['a() { return {} / (1 / 2); } b = this.constructor;', ['A', 'B']],
])('%s is not plain, so it is warned of', (body, got) => {
  const source = `class S extends Base { ${body} }`;
  expect(outcomeOf(evaluate(source))).toEqual([got, unfollowed('all')]);

  const Described = evaluate(source);
  Reflect.defineMetadata('design:paramtypes', [], Described);
  // A described class asks for its named parameters itself, however it uses them.
  const said = /\{ super\((\[x|\.\.\.\[0\], x)/.test(body) ? [] : [unfollowed('nothing')];
  const [given, ...warnings] = outcomeOf(Described);
  expect([given.flat().includes('A'), warnings]).toEqual([false, said]);
});

test('a Proxy around a described class that is not plain gets what its base asks for', () => {
  const S = evaluate('class S extends Base { constructor(...a) { super(...a.slice()); } }');
  Reflect.defineMetadata('design:paramtypes', [Object], S);
  expect(outcomeOf(new Proxy(S, {}))).toEqual([['A', 'B'], unfollowed('all')]);
});

test.each([
  ['function (...a) { return new Base(0, ...a); }', [0, 'B']],
  ['function (x, ...a) { return new Base(x, ...a); }', ['A', 'B']],
  [
    'function (...a) { const make = (C, list) => new C(...list); return make(Base, a); }',
    ['A', 'B'],
  ],
  [
    'function () { return Reflect.construct(Base, [0].concat(arguments[1])); }',
    [0, undefined],
    'nothing',
  ],
  ['function (...a) { return Reflect.construct(Base, a.reverse()); }', [], 'nothing'],
  ['function (...a) { const b = Array.of(0, a); return new Base(...b); }', [0, []], 'nothing'],
])('the wrapper %s', (source, got, ...doubts) => {
  class Inner extends Base {
    constructor(a, b) {
      super(a, b);
    }
  }
  ['a', 'b'].forEach((key, index) => Inject(key)(Inner, undefined, index));
  const Wrapper = Object.assign(evaluate(source), { prototype: Inner.prototype });
  expect(outcomeOf(Wrapper)).toEqual([got, ...doubts.map(unfollowed)]);
});

test.each([
  ['function S() { return Reflect.construct(Base, arguments, S); }', ['A', 'B']],
  ['function S() { return Reflect.construct(Base, [1], S); }', [1]],
])('a subclass compiled to %s', (source, got) => {
  const S = evaluate(source);
  Object.setPrototypeOf(S.prototype, Base.prototype);
  expect(make(S).got).toEqual(got);
});

test('the source of the usual class is not read', () => {
  @Injectable()
  class Leaf {}
  @Injectable()
  class Usual {
    got: Leaf[];
    constructor(leaf: Leaf) {
      this.got = [leaf];
    }
  }
  const toString = jest.spyOn(Function.prototype, 'toString');
  const { got } = make(Usual);
  const { length } = toString.mock.calls;
  toString.mockRestore();
  expect([got, length]).toEqual([[expect.any(Leaf)], 0]);
});

test('a function that is a constructor of its own hides no class', () => {
  const Plain = evaluate('function Plain() { this.got = [...arguments]; }');
  const Maker = evaluate('function Maker() { this.got = new Array(...[]); }');
  expect([make(Plain).got, make(Maker).got]).toEqual([[], []]);
});

test('a function with other parameters than the class inside it is not given those', () => {
  class Inner {}
  const Other = Object.assign(evaluate('function (extra) {}'), { prototype: Inner.prototype });
  expect(() => make(Other)).toThrow('MISSING_METADATA');
});

test.each([
  ['class Inner extends Base {}', false],
  ['function Inner() { return Reflect.construct(Base, arguments, Inner); }', true],
])('%s keeps its base when a wrapper calls itself its constructor', (source, isLinked) => {
  const Inner = Object.setPrototypeOf(evaluate(source), Base);
  const Wrapper = Object.assign(function () {}, { prototype: Inner.prototype });
  Inner.prototype.constructor = isLinked ? Object.setPrototypeOf(Wrapper, Inner) : Wrapper;
  expect(make(Inner).got).toEqual(['A', 'B']);
});

test('a function that also extends the class inside it gets all its arguments where it is not plain', () => {
  class Inner extends Base {}
  const Heir = evaluate('function (...a) { return (() => new Base(...a.slice()))(a); }');
  Object.setPrototypeOf(Object.assign(Heir, { prototype: Inner.prototype }), Inner);
  expect(outcomeOf(Heir)).toEqual([['A', 'B'], unfollowed('all')]);
});

test('a described subclass of a class that asks for nothing is not warned of', () => {
  const S = evaluate('class S extends Array { constructor(...a) { super(a); this.got = a; } }');
  Reflect.defineMetadata('design:paramtypes', [], S);
  expect(outcomeOf(S)).toEqual([[]]);
});

test('an undecorated subclass is not given the type of its base for a parameter that it requires', () => {
  const S = evaluate('class S extends Base { constructor(a) { super(a); } }');
  expect(() => make(S)).toThrow('put @Injectable() on S');
});

test('a key that nothing provides is warned of once, through several that pass it on', () => {
  @Injectable({ deps: ['a', lazy('absent'), optional('absent')] })
  class Needy extends Base {}
  const passing = (Inner: typeof Base) => {
    @Injectable()
    class Passing extends Inner {
      constructor(...args: unknown[]) {
        super(...args);
      }
    }
    return Passing;
  };
  expect(outcomeOf(passing(passing(Needy)))).toEqual([
    ['A', undefined, undefined],
    expect.stringContaining('nothing provides absent for parameter 2 of Needy'),
  ]);
});
