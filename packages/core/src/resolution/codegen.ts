import { singleton } from '@tenon-di/lifetimes';
import { cells, ownership } from '@tenon-di/lifetimes/internal';
import { isSupplied, type Need, type Service } from '../plan/plan.js';
import { stepsOf, type Steps } from '../plan/steps.js';
import { blame } from './blame.js';
import { link } from './closures.js';
import type { Engine, Resolve } from './engine.js';
import { consumerOf, siteOf, type Site } from './site.js';

/** Constructions in one function. V8 does not optimise a very long one; the rest use closures. */
const MAX_INLINED = 48;

const { admit, take, drop } = ownership;
const HELPERS = { ...cells, admit, take, drop, blame };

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
export function generate(engine: Engine, need: Need, site: Site): Generated | undefined {
  if (forbidden) return undefined;
  const writer = new Writer(engine);
  const result = writer.write(need, site, 'resolution', new Map());
  const constants = [...writer.constants.values()];
  // The number also keeps V8 from sharing type feedback between functions of the same text.
  const source = `'use strict';
const { ${Object.keys(HELPERS).join(', ')} } = helpers;
const [${constants.join(', ')}] = values;
return function resolve(store, resolution) {
let running;
try {
${writer.lines.join('\n')}
return ${result};
} catch (error) { throw blame(error, running); }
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
  private readonly engine: Engine;
  private variables = 0;
  private budget = MAX_INLINED;

  constructor(engine: Engine) {
    this.engine = engine;
  }

  /** Adds the statements that resolve a need, and returns the name that then holds its value. */
  write(need: Need, site: Site, resolution: string, inHand: InHand): string {
    if (need.kind === 'absent') return 'undefined';
    if (need.kind === 'constant') return this.constant(need.value);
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
    this.lines.push('running = undefined;');
    return this.define(`${this.constant(link(this.engine, need, site))}(store, ${resolution})`);
  }

  private inline(
    service: Service,
    asker: Site,
    resolution: string,
    inHand: InHand,
  ): string | undefined {
    if (service.recipe === 'value') return this.constant(service.target);
    if (service.lifetime === singleton) {
      const { constant, value } = this.engine.stateOf(service);
      this.complete &&= constant;
      return constant ? this.constant(value) : undefined;
    }
    if (inHand.has(service)) return inHand.get(service);
    if (this.budget-- <= 0) return undefined;
    if (isSupplied(service) || service.isAsync) return undefined;
    const site = siteOf(service, consumerOf(service, asker));
    const steps = stepsOf(service);
    if (steps.share === 'none') return this.make(site, steps, resolution, inHand);
    return steps.share === 'scope' ? this.share(site, steps, inHand) : undefined;
  }

  private share(site: Site, steps: Steps, inHand: InHand): string {
    const key = this.constant(site.service);
    const found = this.define(`find(store, ${key})`);
    const value = this.variable();
    this.lines.push(`let ${value};`, `if (isReady(${found})) ${value} = read(${found}); else {`);
    const cell = this.define(`claimScoped(store, ${key}, ${found})`);
    this.lines.push('try {');
    const instance = this.make(site, steps, 'undefined', new Map(inHand));
    this.lines.push(
      `${value} = fill(store, ${cell}, ${instance});`,
      `} catch (error) { vacate(${cell}); throw error; } }`,
    );
    inHand.set(site.service, value);
    return value;
  }

  private make(site: Site, steps: Steps, resolution: string, inHand: InHand): string {
    const { service } = site;
    const key = this.constant(service);
    if (steps.admit) this.lines.push(`admit(store, ${resolution}, ${key});`);
    const inputs = service.inputs.map((input) => this.write(input, site, resolution, inHand));
    if (steps.make === 'pass') return inputs[0]!;

    const call = `${this.constant(service.target)}(${inputs.slice(0, steps.arity).join(', ')})`;
    this.lines.push(`running = ${key};`);
    const made = this.define(steps.make === 'construct' ? `new ${call}` : call);
    const handOver = `(store, ${resolution}, ${made}, ${key});`;
    if (steps.finish.length > 0) {
      this.lines.push(
        'try {',
        ...steps.finish.map(
          ({ run, input }) => `${this.constant(run)}(${made}, ${inputs[input!]});`,
        ),
        `} catch (error) { drop${handOver} throw error; }`,
      );
    }
    this.lines.push(
      steps.mayProbe ? `if (${this.probe(made)}) take${handOver}` : `take${handOver}`,
    );
    return made;
  }

  /** Asked here, of one class only, this costs nothing once it is optimised. */
  private probe(made: string): string {
    const found = this.variable();
    const reads = ownership.PROBES.map((name) => `${made}?.[${this.constant(name)}]`);
    this.lines.push(
      `let ${found} = true;`,
      `try { ${found} = (${reads.join(' ?? ')}) !== undefined; } catch {}`,
    );
    return found;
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
