import { entriesOf, isDependency, type FormData, type FormKind } from '../keys/forms.js';
import { isKey, isScopeValue, type KeyData } from '../keys/key.js';
import { partsOf } from '../keys/named.js';
import { kindOf } from '../keys/shared.js';
import type { AbstractClass } from '../keys/types.js';
import { readClass, typesOfUsualClass, type ClassReading } from '../metadata/class.js';
import { newPoint, pointsOfDeps, type InjectionPoint } from '../metadata/injection-point.js';
import { NO_MEMBERS } from '../metadata/members.js';
import { readForwardRefs } from '../registration/registry.js';
import type { Batch } from './batch.js';
import { coreOf, isCollection, keyIn, keysInRecord, leavesOf, needsKey } from './dependencies.js';
import {
  isDeferring,
  isSupplied,
  NONE,
  Service,
  type Blueprint,
  type Edge,
  type Need,
  type Wrapped,
} from './plan.js';

const ABSENT: Need = { kind: 'absent' };
const SCOPE: Need = { kind: 'scope' };
const CONSUMER: Need = { kind: 'consumer' };

/** The way from a consumer to a part of its dependency. */
interface Way {
  readonly via: readonly FormKind[];
  /** What the caller of the innermost factory supplies, and the scope values that were set before. */
  readonly supplies: readonly unknown[];
  /** The scope values among those that wait for an `owned` to set them. */
  readonly unset: readonly unknown[];
  /** The one service of a collection that the key stands for inside `all`. */
  readonly member?: Service | undefined;
}

const DIRECT: Way = { via: NONE, supplies: NONE, unset: NONE };
const through = (way: Way, kind: FormKind): Way => ({ ...way, via: [...way.via, kind] });

/** Reads what each service of a batch asks for, which may bring more services into the batch. */
export function wire(batch: Batch): void {
  const wiring = new Wiring(batch);
  for (let i = 0; i < batch.services.length; i++) {
    const service = batch.services[i]!;
    if (!wireUsual(batch, service)) wiring.wire(service);
  }
}

/** No rule has a question about a parameter of the usual class. */
const USUAL = newPoint(undefined, 0);

/** Wires the usual class, if each of its types is one service. */
function wireUsual(batch: Batch, from: Service): boolean {
  const { recipe, target, deps } = from.blueprint;
  if (recipe !== 'class' || deps !== undefined || from.inner !== undefined) return false;
  const types = typesOfUsualClass(target as AbstractClass);
  if (types === undefined) return false;
  const inputs = new Array<Need>(types.length);
  const edges = new Array<Edge>(types.length);
  for (let i = 0; i < types.length; i++) {
    const to = batch.find(types[i], from);
    if (!(to instanceof Service)) return false;
    inputs[i] = to;
    edges[i] = batch.edge(from, to, NONE, USUAL, true, NONE);
  }
  from.inputs = inputs;
  from.edges = edges;
  return true;
}

export function readBlueprint(
  { recipe, target, deps, key }: Blueprint,
  isDecorator: boolean,
): ClassReading {
  if (recipe === 'class') return readClass(target as AbstractClass, deps);
  const inner = isDecorator ? [key] : [];
  const dependencies = recipe === 'alias' ? [target] : [...inner, ...(deps ?? [])];
  return { points: pointsOfDeps(undefined, dependencies), warnings: [], members: NO_MEMBERS };
}

/** The rules still need an injection point that has a gap or another container's decorator. */
const canBeLeftOut = ({ hasDefault, gap, clues }: InjectionPoint): boolean =>
  hasDefault && gap === undefined && clues?.foreign === undefined;

class Wiring {
  private readonly batch: Batch;
  private service!: Service;
  private point!: InjectionPoint;

  constructor(batch: Batch) {
    this.batch = batch;
  }

  wire(service: Service): void {
    this.service = service;
    const { points, warnings, members } = readBlueprint(
      service.blueprint,
      service.origin === 'decorator',
    );
    service.points = points;
    service.members = members;
    const inputs = new Array<Need>(points.length);
    for (let i = 0; i < points.length; i++) {
      const point = (this.point = points[i]!);
      if (point.clues?.specific !== undefined) this.preferSpecific(point);
      inputs[i] = this.input(point);
      if (point.gap !== undefined) this.batch.withGaps.add(service);
      if (point.clues !== undefined) this.batch.withClues.add(service);
    }
    // A rest parameter would collect a trailing `undefined`.
    let last = points.length - members.properties.length;
    while (last-- > 0 && inputs[last] === ABSENT && canBeLeftOut(points[last]!)) {
      points.splice(last, 1);
      inputs.splice(last, 1);
    }
    service.inputs = inputs;
    if (warnings.length > 0) {
      points.push(...warnings);
      this.batch.withGaps.add(service);
    }
    if (service.recipe === 'alias') service.inner = service.edges[0]?.to;
  }

  /** Its type argument is then part of the key, and no longer in doubt. */
  private preferSpecific(point: InjectionPoint): void {
    const { specific, ...clues } = point.clues!;
    if (!this.batch.plan.provides(keyIn(specific))) return;
    point.dependency = specific;
    point.clues = { ...clues, slot: undefined };
  }

  private input({ dependency, hasDefault, clues }: InjectionPoint): Need {
    if (dependency === undefined) return ABSENT;
    if (!hasDefault) {
      const isLacking = clues?.isPassedOn && needsKey(dependency) && this.isAbsent(dependency);
      if (!isLacking) return this.need(dependency, DIRECT);
      this.point.gap = { why: 'passed-on' };
    }
    return this.isAbsent(dependency) ? ABSENT : this.optional(dependency, DIRECT);
  }

  private connect(to: Service, { via, supplies }: Way, immediate: boolean): Service {
    const from = this.service;
    from.edges.push(this.batch.edge(from, to, via, this.point, immediate, supplies));
    return to;
  }

  private find(key: unknown): Service | Service[] | undefined {
    const { service } = this;
    return service.origin === 'decorator' && this.meansInner(key)
      ? service.inner
      : this.batch.find(key, service);
  }

  /** A class that decorates named keys cannot name them by a type, so it names what they are names of. */
  private meansInner(key: unknown): boolean {
    const { key: own, points } = this.service;
    if (key === own) return true;
    const base = partsOf(own)?.key ?? (own as Partial<KeyData>).anyNameOf;
    return (
      key === base && !points.some(({ dependency }) => leavesOf(dependency, false).includes(own))
    );
  }

  /** A record is absent if one of its items is, and cannot do without. */
  private isAbsent(dependency: unknown): boolean {
    const core = coreOf(dependency);
    if (kindOf(core) === 'record')
      return entriesOf(core).some(([, item]) => needsKey(item) && this.isAbsent(item));
    return isKey(core) && kindOf(core) !== 'scope' && this.find(core) === undefined;
  }

  private need(dependency: unknown, way: Way): Need {
    const kind = kindOf(dependency);
    const inner = kind === undefined ? undefined : (dependency as FormData).inner;
    switch (kind) {
      case 'scope':
        this.service.takesScope = true;
        return SCOPE;
      case 'consumer':
        this.service.asksForConsumer = true;
        return CONSUMER;
      case 'name':
        return { kind: 'constant', value: partsOf(this.service.key)?.name };
      case 'marked': {
        const { marker } = dependency as { marker: unknown };
        this.service.markers = [...this.service.markers, marker];
        return { kind, marker };
      }
      case 'shutdown':
        return { kind };
      case 'forwardRef': {
        const read = readForwardRefs(dependency);
        if (isDependency(read)) return this.need(read, way);
        this.point.gap = { why: 'forward-ref' };
        return ABSENT;
      }
      case 'record': {
        const entries = entriesOf(dependency);
        const items = entries.map(([, item]) => this.need(item, way));
        return { kind, items, names: entries.map(([name]) => name) };
      }
      case 'optional':
        if (this.isAbsent(inner) && !isCollection(inner)) return ABSENT;
        return this.optional(inner, way);
      case 'all': {
        const key = keyIn(inner);
        const members = this.isAbsent(inner)
          ? []
          : [way.member ?? (key === undefined ? key : this.find(key))].flat();
        return {
          kind,
          items: members.map((member) => this.need(inner, { ...through(way, kind), member })),
        };
      }
      case 'lazy':
      case 'factory':
      case 'asyncFactory':
      case 'owned':
      case 'current':
        return this.wrapped(kind, dependency as FormData, way);
      default:
        return this.leaf(dependency, way);
    }
  }

  private optional(dependency: unknown, way: Way): Need {
    const inner = this.need(dependency, through(way, 'optional'));
    if (inner.kind !== 'record') return inner;
    const services = keysInRecord(dependency)
      .map((key) => this.find(key))
      .filter((found): found is Service => found instanceof Service && isSupplied(found));
    if (services.length === 0) return inner;
    this.service.hasOptionalRecord = true;
    return { kind: 'ifSupplied', services, inner };
  }

  private wrapped(kind: Wrapped['kind'], { inner, supplies = NONE }: FormData, outer: Way): Need {
    const { edges } = this.service;
    const before = edges.length;
    const { via, member } = through(outer, kind);
    // Arguments end at the next call. A scope value stays in its scope, unless that is left.
    const kept = outer.supplies.filter((key) => kind !== 'current' && isScopeValue(key));
    const unset = supplies.filter(isScopeValue);
    const listed = supplies.filter((key) => !isScopeValue(key));
    for (const key of supplies) this.batch.find(key, this.service);
    const way: Way =
      kind === 'owned'
        ? { via, member, supplies: [...outer.supplies, ...outer.unset], unset: NONE }
        : { via, member, supplies: [...kept, ...listed], unset };
    return {
      kind,
      inner: this.need(inner, way),
      targets: edges.slice(before).map(({ to }) => to),
      supplies: kind === 'owned' ? outer.unset : supplies,
    };
  }

  private leaf(key: unknown, way: Way): Need {
    const found = way.member ?? this.find(key);
    const to = found === undefined || Array.isArray(found) ? this.batch.standInFor(key) : found;
    this.connect(to, way, !way.via.some(isDeferring));
    return to.recipe === 'scopeValue' && way.via.includes('optional')
      ? { kind: 'optionalValue', service: to }
      : to;
  }
}
