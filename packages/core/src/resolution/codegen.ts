import { scoped, singleton, transient } from '@tenon-di/lifetimes';
import {
  adopt,
  ASYNC_DISPOSE,
  canOwn,
  DISPOSE,
  Fault,
  READY,
  readCell,
  viaAsyncDispose,
  viaDispose,
  viaMethod,
  type Resolve,
} from '@tenon-di/lifetimes/internal';
import type { Need, Service } from '../plan/plan.js';
import { isPlainClass } from './makers.js';
import { consumerOf, type Runtime, type Site } from './runtime.js';

/** Constructions in one function. V8 does not optimise a very long one; the rest use closures. */
const MAX_INLINED = 48;

const HELPERS = {
  adopt,
  canOwn,
  readCell,
  Fault,
  ASYNC_DISPOSE,
  DISPOSE,
  viaAsyncDispose,
  viaDispose,
  viaMethod,
};

/** What `disposerOf` asks, in its order. */
const DISPOSERS = [
  ['[ASYNC_DISPOSE]', 'viaAsyncDispose'],
  ['[DISPOSE]', 'viaDispose'],
  ['.dispose', 'viaMethod'],
] as const;

let forbidden = false;
let generated = 0;

export interface Generated {
  readonly resolve: Resolve;
  /** False if some singleton did not exist yet, and so could not be bound as a constant. */
  readonly complete: boolean;
}

/**
 * Writes one function that does what the closures for a need do. Its source is made of fixed text
 * and numbered names: all that comes from users is passed in as a value.
 */
export function generate(runtime: Runtime, need: Need, site: Site): Generated | undefined {
  if (forbidden) return undefined;
  const writer = new Writer(runtime);
  const result = writer.write(need, site, 'resolution', new Map());
  const constants = [...writer.constants.values()];
  // The number also keeps V8 from sharing type feedback between functions of the same text.
  const source = `'use strict';
const { ${Object.keys(HELPERS).join(', ')} } = helpers;
const [${constants.join(', ')}] = values;
return function resolve(store, resolution) {
${writer.lines.join('\n')}
return ${result};
};
//# sourceURL=tenon-resolver-${++generated}.js`;
  let bind: (helpers: object, values: unknown[]) => Resolve;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- this is the code generator
    bind = new Function('helpers', 'values', source) as typeof bind;
  } catch (error) {
    if ((error as Error).name === 'SyntaxError') throw error;
    // A content security policy or a flag forbids it. Asking again would only raise more reports.
    forbidden = true;
    return undefined;
  }
  const values = [...writer.constants.keys()].map((value) => (value === MINUS_ZERO ? -0 : value));
  return { resolve: bind(HELPERS, values), complete: writer.complete };
}

/** A Map would turn -0 into 0. */
const MINUS_ZERO = Symbol('-0');

/** The variables that hold scoped instances at a point of the function. */
type InHand = Map<Service, string>;

class Writer {
  readonly lines: string[] = [];
  readonly constants = new Map<unknown, string>();
  complete = true;
  private readonly runtime: Runtime;
  private variables = 0;
  private budget = MAX_INLINED;

  constructor(runtime: Runtime) {
    this.runtime = runtime;
  }

  /** Adds the statements that resolve a need, and returns the name that then holds its value. */
  write(need: Need, site: Site, resolution: string, inHand: InHand): string {
    if (need.kind === 'absent') return 'undefined';
    if ((need.kind === 'all' || need.kind === 'record') && need.items.length <= this.budget) {
      const items = need.items.map((item) => this.write(item, site, resolution, inHand));
      if (need.kind === 'all') return this.define(`[${items.join(', ')}]`);
      return this.define(
        `{ ${items.map((item, i) => `[${this.constant(need.names[i])}]: ${item}`).join(', ')} }`,
      );
    }
    if (need.kind === 'service') {
      const inlined = this.inline(need, site, resolution, inHand);
      if (inlined !== undefined) return inlined;
    }
    return this.define(`${this.constant(this.runtime.link(need, site))}(store, ${resolution})`);
  }

  private inline(
    service: Service,
    asker: Site,
    resolution: string,
    inHand: InHand,
  ): string | undefined {
    if (service.recipe === 'value') return this.constant(service.target);
    if (service.lifetime === singleton) {
      const { constant, value } = this.runtime.stateOf(service);
      this.complete &&= constant;
      return constant ? this.constant(value) : undefined;
    }
    if (inHand.has(service)) return inHand.get(service);
    if (this.budget-- <= 0) return undefined;
    const site = { service, consumer: consumerOf(service, asker) };
    if (service.recipe === 'alias') return this.write(service.inputs[0]!, site, resolution, inHand);
    if (!isPlainClass(service)) return undefined;
    if (service.lifetime === transient) return this.construct(site, resolution, inHand);
    return service.lifetime === scoped ? this.share(site, inHand) : undefined;
  }

  /** What `getScoped` does. */
  private share(site: Site, inHand: InHand): string {
    const key = this.constant(site.service);
    const cell = this.variable();
    const value = this.variable();
    this.lines.push(`if (store.parent === undefined) throw new Fault('no-owner', ${key});`);
    this.lines.push(
      `let ${cell} = store.cache.find(${key}), ${value};`,
      `if (${cell} !== undefined) ${value} = readCell(${cell});`,
      `else { ${cell} = store.cache.claim(${key}); try {`,
    );
    const instance = this.construct(site, 'undefined', new Map(inHand));
    this.lines.push(
      `${cell}.value = ${value} = ${instance}; ${cell}.state = ${READY};`,
      `} catch (error) { store.cache.drop(${cell}); throw error; } }`,
    );
    inHand.set(site.service, value);
    return value;
  }

  private construct(site: Site, resolution: string, inHand: InHand): string {
    const { service } = site;
    const key = this.constant(service);
    if (service.isDisposable && service.lifetime === transient) {
      this.lines.push(
        `if (!canOwn(store, ${resolution})) throw new Fault('unowned-transient', ${key});`,
      );
    }
    const args = service.inputs.map((input) => this.write(input, site, resolution, inHand));
    const made = this.define(`new ${this.constant(service.target)}(${args.join(', ')})`);
    const adoptBy = (disposer: string): string =>
      `adopt(store, ${resolution}, ${made}, ${disposer}, ${key});`;
    if (service.dispose) {
      this.lines.push(adoptBy(this.constant(service.dispose)));
    } else if (service.dispose === undefined) {
      // Asked here, of one class only, this costs nothing once it is optimised.
      const tests = DISPOSERS.map(
        ([member, disposer]) => `if (typeof ${made}${member} === 'function') ${adoptBy(disposer)}`,
      );
      this.lines.push(tests.join('\nelse '));
    }
    return made;
  }

  private define(expression: string): string {
    const name = this.variable();
    this.lines.push(`const ${name} = ${expression};`);
    return name;
  }

  private variable(): string {
    return `v${this.variables++}`;
  }

  private constant(value: unknown): string {
    const key = Object.is(value, -0) ? MINUS_ZERO : value;
    if (!this.constants.has(key)) this.constants.set(key, `k${this.constants.size}`);
    return this.constants.get(key)!;
  }
}
