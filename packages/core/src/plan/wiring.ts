import { isDependency, type FormData, type FormKind } from '../keys/forms.js';
import { isKey } from '../keys/key.js';
import { kindOf } from '../keys/shared.js';
import type { AbstractClass } from '../keys/types.js';
import { asksOfDeps, type Ask } from '../metadata/ask.js';
import { readClass, type ClassReading } from '../metadata/class.js';
import { NO_MEMBERS } from '../metadata/members.js';
import { readForwardRefs } from '../registration/registry.js';
import type { Batch } from './batch.js';
import { isDeferring, Service, type Need, type Wrapped } from './plan.js';

const ABSENT: Need = { kind: 'absent' };
const SCOPE: Need = { kind: 'scope' };
const CONSUMER: Need = { kind: 'consumer' };
const DIRECT: readonly FormKind[] = [];

/** Reads what each service of a batch asks for, which may bring more services into the batch. */
export function wire(batch: Batch): void {
  const wiring = new Wiring(batch);
  for (let i = 0; i < batch.services.length; i++) wiring.wire(batch.services[i]!);
}

function readService({ recipe, target, deps, origin, key }: Service): ClassReading {
  if (recipe === 'class') return readClass(target as AbstractClass, deps);
  const inner = origin === 'decorator' ? [key] : [];
  const dependencies = recipe === 'alias' ? [target] : [...inner, ...(deps ?? [])];
  return { asks: asksOfDeps(undefined, dependencies), doubts: [], members: NO_MEMBERS };
}

/** The rules still need an ask that has a gap or another container's decorator. */
const canBeLeftOut = ({ hasDefault, gap, clues }: Ask): boolean =>
  hasDefault && gap === undefined && clues?.foreign === undefined;

/** The key at the heart of a dependency. */
export function keyIn(dependency: unknown): unknown {
  const read = readForwardRefs(dependency);
  const inner = isKey(read) ? undefined : (read as FormData | undefined)?.inner;
  return inner === undefined ? read : keyIn(inner);
}

/** Whether a dependency fails if nothing provides its key. */
function needsKey(dependency: unknown): boolean {
  const read = readForwardRefs(dependency);
  if (kindOf(read) === 'optional' || kindOf(read) === 'all') return false;
  const inner = isKey(read) ? undefined : (read as FormData | undefined)?.inner;
  return inner === undefined || needsKey(inner);
}

class Wiring {
  private readonly batch: Batch;
  private service!: Service;
  private ask!: Ask;

  constructor(batch: Batch) {
    this.batch = batch;
  }

  wire(service: Service): void {
    this.service = service;
    const { asks, doubts, members } = readService(service);
    service.asks = asks;
    service.members = members;
    const inputs = new Array<Need>(asks.length);
    const { byKey } = this.batch.plan;
    for (let i = 0; i < asks.length; i++) {
      const ask = (this.ask = asks[i]!);
      // Most often it is simply a key that is known. Start-up time is mostly this loop.
      const known = ask.hasDefault || service.inner ? undefined : byKey.get(ask.dependency);
      inputs[i] = known instanceof Service ? this.connect(known, DIRECT, true) : this.input(ask);
      if (ask.gap !== undefined) this.batch.withGaps.add(service);
      if (ask.clues !== undefined) this.batch.withClues.add(service);
    }
    // A rest parameter would collect a trailing `undefined`.
    let last = asks.length - members.properties.length;
    while (last-- > 0 && inputs[last] === ABSENT && canBeLeftOut(asks[last]!)) {
      asks.splice(last, 1);
      inputs.splice(last, 1);
    }
    service.inputs = inputs;
    if (doubts.length > 0) {
      asks.push(...doubts);
      this.batch.withGaps.add(service);
    }
    if (service.recipe === 'alias') service.inner = service.edges[0]?.to;
  }

  private input({ dependency, hasDefault, clues }: Ask): Need {
    if (dependency === undefined) return ABSENT;
    if (!hasDefault) {
      const isLacking = clues?.isPassedOn && needsKey(dependency) && this.isAbsent(dependency);
      if (!isLacking) return this.need(dependency, DIRECT, undefined);
      this.ask.gap = { why: 'passed-on' };
    }
    return this.isAbsent(dependency) ? ABSENT : this.need(dependency, ['optional'], undefined);
  }

  private connect(to: Service, via: readonly FormKind[], immediate: boolean): Service {
    const from = this.service;
    from.edges.push({ from, to, via, ask: this.ask, immediate });
    if (immediate && to.id >= from.id) this.batch.pointingOn.push(from);
    return to;
  }

  private find(key: unknown): Service | Service[] | undefined {
    const { service } = this;
    return service.origin === 'decorator' && key === service.key
      ? service.inner
      : this.batch.find(key, service);
  }

  private isAbsent(dependency: unknown): boolean {
    const key = keyIn(dependency);
    return isKey(key) && kindOf(key) !== 'scope' && this.find(key) === undefined;
  }

  /** `member` is the one service of a collection that the key stands for inside `all`. */
  private need(dependency: unknown, via: readonly FormKind[], member: Service | undefined): Need {
    const kind = kindOf(dependency);
    const inner = kind === undefined ? undefined : (dependency as FormData).inner;
    switch (kind) {
      case 'scope':
        this.service.takesScope = true;
        return SCOPE;
      case 'consumer':
        this.service.asksForConsumer = true;
        return CONSUMER;
      case 'shutdown':
        return { kind };
      case 'forwardRef': {
        const read = readForwardRefs(dependency);
        if (isDependency(read)) return this.need(read, via, member);
        this.ask.gap = { why: 'forward-ref' };
        return ABSENT;
      }
      case 'record': {
        const entries = inner as [string, unknown][];
        const items = entries.map(([, item]) => this.need(item, via, member));
        return { kind, items, names: entries.map(([name]) => name) };
      }
      case 'optional':
        if (this.isAbsent(inner) && !isCollection(inner)) return ABSENT;
        return this.need(inner, [...via, kind], member);
      case 'all': {
        const found = member ?? this.find(keyIn(inner));
        const members =
          found === undefined && !this.isAbsent(inner) ? [undefined] : [found ?? []].flat();
        return { kind, items: members.map((each) => this.need(inner, [...via, kind], each)) };
      }
      case 'lazy':
      case 'factory':
      case 'asyncFactory':
      case 'owned':
      case 'current':
        return this.wrapped(kind, inner, via, member);
      default:
        return this.leaf(dependency, via, member);
    }
  }

  private wrapped(
    kind: Wrapped['kind'],
    dependency: unknown,
    via: readonly FormKind[],
    member: Service | undefined,
  ): Need {
    const { edges } = this.service;
    const before = edges.length;
    const inner = this.need(dependency, [...via, kind], member);
    return { kind, inner, targets: edges.slice(before).map(({ to }) => to) };
  }

  private leaf(key: unknown, via: readonly FormKind[], member: Service | undefined): Need {
    const found = member ?? this.find(key);
    const to = found === undefined || Array.isArray(found) ? this.batch.standInFor(key) : found;
    this.connect(to, via, !via.some(isDeferring));
    return to.recipe === 'scopeValue' && via.includes('optional')
      ? { kind: 'optionalValue', service: to }
      : to;
  }
}

/** Whether a dependency goes through `all`, which is empty where another would be absent. */
export function isCollection(dependency: unknown): boolean {
  const read = readForwardRefs(dependency);
  return kindOf(read) === 'all' || (!isKey(read) && isCollection((read as FormData).inner));
}
