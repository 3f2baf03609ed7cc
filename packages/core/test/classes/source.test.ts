// Where only a class's source text tells what its constructor takes, no text may mislead Tenon.
import { ContainerBuilder, Injectable } from 'tenon-di';

@Injectable({ deps: ['a', 'b'] })
class Base {
  constructor(...args) {
    this.got = args;
  }
}
const evaluate = (source) => new Function('Base', `return ${source}`)(Base);
const make = (S) =>
  new ContainerBuilder()
    .add('a', { useValue: 'A' })
    .add('b', { useValue: 'B' })
    .add(S)
    .build({ strict: true })
    .get(S);

const DISTRACTIONS = [
  `a() { return '}constructor(x){' + "\\"}" + '\\'{'; }`,
  '/* constructor(x) { */ // constructor(x) { \n',
  'a(x) { return `}${{ b: `${x}{` }.b}\\`\\${ $ constructor(x){`; }',
  "a(x) { return /[/}']\\/{/.test(x); }",
  'a(x) { x = /}/; if (x) /}/.test(x); {} /{/.test(x); }',
  'a(x, é) { return [x / 2, (x) / [1 / 2], x[0] / (1 / 2), x++ / (1 / 2), é / (1 / 2), "1" / (1 / 2), `1` / (1 / 2)]; }',
  'static constructor(x = 1) {}',
  'a = this.constructor; b = { constructor(x = 1) {} }; c = class { constructor() {} };',
  'a = Object.constructor("");',
  '["constructor"]() {} #constructors() {}',
];

test.each(DISTRACTIONS)('%s', (text) => {
  const got = (constructor) =>
    make(evaluate(`class S extends ((x) => x)({ Base }.Base) { ${text} ${constructor} }`)).got;
  expect(got('')).toEqual(['A', 'B']);
  expect(got('constructor(x = 1) { super(x); }')).toEqual([1]);
});

test.each([
  [`'constructor'() { super(1); }`, [1]],
  ['constructor(...a){super(...a,3)}', ['A', 'B', 3]],
  ['constructor(...a) { super(1, ...a,); }', [1, 'B']],
  ['constructor(...a) { super(...a.reverse()); }', ['B', 'A']],
  ['constructor(...a) { const [x, y] = a; super(y, x); }', ['B', 'A']],
  ['constructor(...a) { super(a); }', [[]]],
  ['constructor(...a) { super(...[1]); this.got.push(...a); }', [1]],
  ['constructor(...a) { const b = [1]; super(...b); this.got.push(...a); }', [1]],
  ['constructor(...a) { const later = () => super.x; super(1, ...a); }', [1, 'B']],
  ['constructor() { super(arguments[1]); }', ['B']],
  ['constructor(x = 1) { super(x, arguments.length); }', [1, 0]],
  ['constructor({ x, y = [1, 2] } = {}, ...a) { super(...a, y); }', ['A', 'B', [1, 2]]],
])('%s', (constructor, got) => {
  expect(make(evaluate(`class S extends Base { ${constructor} }`)).got).toEqual(got);
});

test.each([
  ['function S() { return Reflect.construct(Base, arguments, S); }', ['A', 'B']],
  ['function S() { return Reflect.construct(Base, [1], S); }', [1]],
])('a subclass compiled to %s', (source, got) => {
  const S = evaluate(source);
  Object.setPrototypeOf(S.prototype, Base.prototype);
  expect(make(S).got).toEqual(got);
});

test.each(['while (x) /}/.test(x);', 'while (x) /{/.test(x);'])(
  'a source that cannot be followed is taken to have no constructor: %s',
  (statement) => {
    const S = evaluate(`class S extends Base { a(x) { ${statement} } b = this.constructor; }`);
    expect(make(S).got).toEqual(['A', 'B']);
  },
);

test('the source of the usual class is not read', () => {
  @Injectable()
  class Leaf {}
  @Injectable()
  class Usual extends Base {
    constructor(leaf: Leaf) {
      super(leaf);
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
