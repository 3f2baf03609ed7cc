// Which services have which marks: those of a `marker`, and the hooks of `@OnStart` and `@OnStop`.
import type { AbstractClass } from '../keys/types.js';
import type { Mark } from '../metadata/annotations.js';
import { readMembers } from '../metadata/members.js';
import type { Blueprint, Service } from './plan.js';

export interface MarkedService {
  readonly service: Service;
  readonly type: unknown;
  readonly mark: Mark;
}

export const marksOfClass = (type: unknown): readonly Mark[] =>
  typeof type === 'function' ? readMembers(type as AbstractClass).marks : [];

/** The classes that may give a service its marks, the first that has any. */
function classesOf(service: Service): unknown[] {
  const classOf = ({ recipe, target }: Blueprint): unknown => recipe === 'class' && target;
  const { blueprint, origin, inner, key } = service;
  const own = classOf(blueprint);
  if (origin === 'decorator') return [own, ...classesOf(inner!)];
  // A fake gets the calls of what it replaces.
  if (blueprint.original) return [classOf(blueprint.original), own, key];
  return service.recipe === 'alias' ? [] : [own, key];
}

/** Each mark of a marker in the graph as it was built. A decorated service counts as its outermost. */
export function markedIn(services: readonly Service[], marker: unknown): MarkedService[] {
  const wrapped = new Set(services.map(({ origin, inner }) => origin === 'decorator' && inner));
  return services.flatMap((service) => {
    if (service.isLate || wrapped.has(service)) return [];
    for (const type of classesOf(service)) {
      const marks = marksOfClass(type).filter((mark) => mark.marker === marker);
      if (marks.length > 0)
        return marks.map((mark) => ({
          service,
          type: service.recipe === 'class' ? service.target : type,
          mark,
        }));
    }
    return [];
  });
}

export const isHook = ({ marker }: Mark): boolean => marker === 'OnStart' || marker === 'OnStop';

export const hasHooks = ({ members: { marks } }: Service): boolean =>
  marks.length > 0 && marks.some(isHook);
