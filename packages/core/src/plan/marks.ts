// Which services have which marks: those of a `marker`, and the hooks of `@OnStart` and `@OnStop`.
import { partsOf } from '../keys/named.js';
import type { AbstractClass } from '../keys/types.js';
import type { Mark } from '../metadata/annotations.js';
import { readMembers } from '../metadata/members.js';
import { behindAliases, type Blueprint, type Service } from './plan.js';

interface Marking {
  readonly type: unknown;
  readonly mark: Mark;
}

export interface MarkedService extends Marking {
  readonly service: Service;
}

export const marksOfClass = (type: unknown): readonly Mark[] =>
  typeof type === 'function' ? readMembers(type as AbstractClass).marks : [];

/** The class that a key stands for, with or without a name. */
export const classOfKey = (key: unknown): unknown => partsOf(key)?.key ?? key;

/** Those of `second` that are on other methods than those of `first`. */
const beside = (first: Marking[], second: Marking[]): Marking[] =>
  second.filter(({ mark }) => !first.some((each) => each.mark.method === mark.method));

const joined = (first: Marking[], second: Marking[]): Marking[] => [
  ...first,
  ...beside(first, second),
];

function marksOf(service: Service, marker: unknown): Marking[] {
  const on = (type: unknown): Marking[] =>
    marksOfClass(type).flatMap((mark) => (mark.marker === marker ? [{ type, mark }] : []));
  const ofClass = ({ recipe, target }: Blueprint): Marking[] => on(recipe === 'class' && target);
  const orKeys = (marks: Marking[]): Marking[] =>
    marks.length > 0 ? marks : on(classOfKey(service.key));
  const { blueprint, origin, inner, recipe } = service;
  const own = ofClass(blueprint);
  if (origin === 'decorator') return joined(own, marksOf(inner!, marker));
  // A fake gets the calls of what it replaces.
  const kept = blueprint.originals && orKeys(blueprint.originals.flatMap(ofClass));
  if (recipe !== 'alias') return kept ? joined(kept, own) : orKeys(own);
  // The target of an alias is listed for its own marks.
  return kept ? beside(ofClass(behindAliases(service).blueprint), kept) : [];
}

/** Each mark of a marker in the graph as it was built. A decorated service counts as its outermost. */
export function markedIn(services: readonly Service[], marker: unknown): MarkedService[] {
  const wrapped = new Set(services.map(({ origin, inner }) => origin === 'decorator' && inner));
  return services
    .filter((service) => !service.isLate && !wrapped.has(service))
    .flatMap((service) =>
      marksOf(service, marker).map(({ type, mark }) => ({
        service,
        type: service.recipe === 'class' ? service.target : type,
        mark,
      })),
    );
}

export const isHook = ({ marker }: Mark): boolean => marker === 'OnStart' || marker === 'OnStop';

export const hasHooks = ({ members: { marks } }: Service): boolean =>
  marks.length > 0 && marks.some(isHook);
