// Writes one function that does what the closures for a need do. Each construction then has a place
// of its own in the code, which is what lets V8 treat it as it would a hand-written one.
import { singleton } from '@tenon-di/lifetimes';
import {
  addRow,
  EMPTY,
  FIRST_SLOT,
  layoutOf,
  lifetimes,
  MAKING,
  ownership,
  rowOf,
} from '@tenon-di/lifetimes/internal';
import { isSupplied, type Need, type Service, type Wrapped } from '../plan/plan.js';
import { disposerOfClass, stepsOf, type Finish, type Steps } from '../plan/steps.js';
import { link } from './closures.js';
import { Code } from './code.js';
import type { Engine, Resolve } from './engine.js';
import { blame } from './failures.js';
import { linkOwned } from './owned.js';
import { consumerOf, siteOfInputs, type Site } from './site.js';

/** Constructions in one function. V8 does not optimise a very long one; the rest use closures. */
const MAX_INLINED = 48;

export interface Generated {
  readonly resolve: Resolve;
  /** False if some singleton did not exist yet, and so could not be bound as a constant. */
  readonly complete: boolean;
}

export function generate(engine: Engine, need: Need, site: Site): Generated | undefined {
  if (!Code.isAllowed) return undefined;
  const writer = new Writer(engine);
  writer.writeBody(need, site);
  const resolve = writer.code.compile<Resolve>('store, context');
  return resolve && { resolve, complete: writer.complete };
}

/** What a failure has to know of one point in the function. That keeps it to one short handler. */
interface Stage {
  /** The service whose own code is called there. */
  readonly running: Service | undefined;
  /** The slots whose services are being made, and which have to be emptied again. */
  readonly making: readonly number[];
}

/** A point in the function. */
interface Point {
  /** The expression for the resolution context there. */
  readonly context: string;
  readonly making: readonly number[];
  /** The shared services whose variables are sure to be set. */
  readonly inHand: Set<Service>;
}

class Writer {
  readonly code = new Code();
  complete = true;
  private readonly stages: Stage[] = [{ running: undefined, making: [] }];
  private readonly engine: Engine;
  /** The variables of the services that a scope is sure to give again. */
  private readonly shared = new Map<Service, string>();
  /** The scoped services that it makes itself, in the order of their slots in its row. */
  private readonly slots: Service[] = [];
  private budget = MAX_INLINED;

  constructor(engine: Engine) {
    this.engine = engine;
  }

  writeBody(need: Need, site: Site): void {
    const { code, stages } = this;
    const result = this.write(need, site, {
      context: 'context',
      making: [],
      inHand: new Set(),
    });
    const recover = (error: unknown, row: unknown[], stage: number): unknown => {
      const { running, making } = stages[stage]!;
      for (const index of making) row[index] = EMPTY;
      return blame(error, running);
    };
    code.enclose(
      `const row = ${this.slots.length === 0 ? 'undefined' : this.row()}; let stage = 0; try {`,
      `return ${result}; } catch (error) { throw ${this.call(recover, 'error', 'row', 'stage')}; }`,
    );
  }

  private row(): string {
    const layout = this.code.constant(layoutOf(this.slots));
    const fresh = `[${layout}, undefined${`, ${this.code.constant(EMPTY)}`.repeat(this.slots.length)}]`;
    return `${this.call(rowOf, 'store', layout)} ?? ${this.call(addRow, 'store', fresh)}`;
  }

  /** Adds the statements that resolve a need, and returns the name that then holds its value. */
  private write(need: Need, site: Site, point: Point): string {
    const { code } = this;
    if (need.kind === 'absent') return 'undefined';
    if (need.kind === 'constant') return code.constant(need.value);
    if ((need.kind === 'all' || need.kind === 'record') && need.items.length <= this.budget) {
      const items = need.items.map((item) => this.write(item, site, point));
      if (need.kind === 'all') return code.define(`[${items.join(', ')}]`);
      const fields = items.map((item, i) => `[${code.constant(need.names[i])}]: ${item}`);
      return code.define(`{ ${fields.join(', ')} }`);
    }
    if (need.kind === 'owned' && site.isCall) return code.define(this.owned(need, site, point));
    const inlined = need.kind === 'service' ? this.inline(need, site, point) : undefined;
    if (inlined !== undefined) return inlined;
    const value = code.define(this.closure(need, site, point));
    if (need.kind === 'service' && lifetimes.isSteady(need.lifetime)) {
      this.shared.set(need, value);
      point.inHand.add(need);
    }
    return value;
  }

  /** What is in a job has another scope, and so a function of its own. */
  private owned(need: Wrapped, site: Site, point: Point): string {
    const { engine } = this;
    const inner = generate(engine, need.inner, { ...site, isCall: false });
    if (inner === undefined) return this.closure(need, site, point);
    this.complete &&= inner.complete;
    const resolve = linkOwned(engine, need, site, inner.resolve);
    return this.staged(point, this.call(resolve, 'store', point.context));
  }

  private inline(service: Service, asker: Site, point: Point): string | undefined {
    if (service.recipe === 'value') return this.code.constant(service.target);
    if (service.lifetime === singleton) {
      const { constant, value } = this.engine.stateOf(service);
      this.complete &&= constant;
      return constant ? this.code.constant(value) : undefined;
    }
    if (this.shared.has(service)) return this.reuse(service, asker, point);
    if (isSupplied(service) || service.isAsync || this.budget-- <= 0) return undefined;
    const site = siteOfInputs(service, consumerOf(service, asker));
    const steps = stepsOf(service, this.engine.traits);
    if (steps.share === 'none') return this.make(site, steps, point);
    return steps.share === 'scope' ? this.share(site, steps, point) : undefined;
  }

  /** What `Sharing.inScope` does. A slot that is in use or elsewhere is left to that closure. */
  private share(site: Site, steps: Steps, point: Point): string {
    const { code } = this;
    const { service } = site;
    const index = FIRST_SLOT + this.slots.push(service) - 1;
    const value = code.define(`row[${index}]`);
    this.shared.set(service, value);
    code.add(
      `if (${value} === ${code.constant(EMPTY)}) { row[${index}] = ${code.constant(MAKING)};`,
    );
    const made = this.make(site, steps, {
      context: 'undefined',
      making: [...point.making, index],
      inHand: new Set(point.inHand),
    });
    code.add(`${value} = row[${index}] = ${made};`);
    code.add(
      `} else if (typeof ${value} === 'symbol') ${value} = ${this.closure(service, site, point)};`,
    );
    point.inHand.add(service);
    return value;
  }

  /** A shared service is asked for once. That code is skipped if its consumer there existed already. */
  private reuse(service: Service, site: Site, point: Point): string {
    const value = this.shared.get(service)!;
    if (!point.inHand.has(service))
      this.code.add(
        `if (${value} === undefined) ${value} = ${this.closure(service, site, point)};`,
      );
    point.inHand.add(service);
    return value;
  }

  private make(site: Site, steps: Steps, point: Point): string {
    const { code } = this;
    const { service } = site;
    const key = code.constant(service);
    if (steps.needsOwner)
      code.add(
        `${this.staged(point, this.call(ownership.requireOwner, 'store', point.context, key))};`,
      );
    const inputs = service.inputs.map((input) => this.write(input, site, point));
    if (steps.make === 'pass') return inputs[0]!;

    const call = this.call(service.target, ...inputs.slice(0, steps.arity));
    const made = code.define(
      this.staged(point, steps.make === 'construct' ? `new ${call}` : call, service),
    );
    const pass = (to: unknown, ...more: string[]): string =>
      `${this.call(to, 'store', point.context, made, key, ...more)};`;
    if (steps.finish.length > 0) {
      const finishes = steps.finish.map((step) => this.finish(step, made, inputs[step.input!]!));
      code.add(
        `try { ${finishes.join(' ')} } catch (error) { ${pass(ownership.discardUnfinished)} throw error; }`,
      );
    }
    const adopt = (...probed: string[]): string => pass(ownership.adopt, ...probed);
    code.add(steps.mayProbe ? this.probe(service, made, adopt) : adopt());
    return made;
  }

  private finish({ run, assigns }: Finish, made: string, input: string): string {
    return assigns === undefined
      ? `${this.call(run, made, input)};`
      : `${made}[${this.code.constant(assigns)}] = ${input};`;
  }

  /** Asked here, of one class only, this costs nothing once it is optimised. If it throws, `adopt` decides. */
  private probe(service: Service, made: string, adopt: (...probed: string[]) => string): string {
    const { code } = this;
    const reads = ownership.PROBES.map((name) =>
      typeof name === 'string' ? `${made}.${name}` : `${made}[${code.constant(name)}]`,
    );
    const lacks = (count?: number): string =>
      `(${reads.slice(0, count).join(' ?? ')}) === undefined`;
    const likely = disposerOfClass(service);
    if (likely === undefined) {
      const isPlain = service.recipe === 'class' ? lacks() : `${made} == null || ${lacks()}`;
      return `probe: { try { if (${isPlain}) break probe; } catch {} ${adopt()} }`;
    }
    const at = ownership.DISPOSERS.findIndex((disposer) => disposer === likely);
    const probed = code.variable();
    const isLikely = `${lacks(at)} && typeof ${reads[at]} === 'function'`;
    return `try { if (${isLikely}) ${probed} = ${code.constant(likely)}; } catch {} ${adopt(probed)}`;
  }

  private closure(need: Need, site: Site, point: Point): string {
    return this.staged(point, this.call(link(this.engine, need, site), 'store', point.context));
  }

  private call(target: unknown, ...args: string[]): string {
    return `${this.code.constant(target)}(${args.join(', ')})`;
  }

  /** An expression that may throw. */
  private staged({ making }: Point, expression: string, running?: Service): string {
    return `(stage = ${this.stages.push({ running, making }) - 1}, ${expression})`;
  }
}
