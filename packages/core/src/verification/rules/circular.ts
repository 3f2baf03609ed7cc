import type { Service } from '../../plan/plan.js';
import type { Rule } from '../finding.js';

interface Step {
  readonly service: Service;
  cursor: number;
  /** The place on the path from which on no edge is part of a cycle that was reported. */
  unreportedFrom: number;
}

const DONE = -1;

/** For the edge that closes a cycle. */
function fixFor(from: Service, to: Service): string {
  const defer = `inject lazy(${to.name}) into ${from.implementation}.`;
  return from === to
    ? `remove that dependency, or ${defer}`
    : `move what ${from.implementation} needs of ${to.name} into a service of its own, or ${defer}`;
}

/** Services that need each other at once. Cycles that share an edge are one problem. */
export const circular: Rule = ({ batch, report }) => {
  const places = new Map<Service, number>();
  const path: Step[] = [];
  const loops = new Set<Service>();
  for (const start of batch.cycleCandidates) {
    if (places.has(start)) continue;
    places.set(start, 0);
    path.push({ service: start, cursor: 0, unreportedFrom: 0 });
    while (path.length > 0) {
      const step = path[path.length - 1]!;
      const { edges } = step.service;
      if (step.cursor === edges.length) {
        places.set(step.service, DONE);
        path.pop();
        continue;
      }
      const { to, immediate } = edges[step.cursor++]!;
      if (!immediate || batch.isOlder(to)) continue;
      const place = places.get(to);
      if (place === undefined) {
        places.set(to, path.length);
        path.push({ service: to, cursor: 0, unreportedFrom: step.unreportedFrom });
      } else if (place >= step.unreportedFrom && !(to === step.service && loops.has(to))) {
        const cycle = path.slice(place);
        if (to === step.service) loops.add(to);
        for (let i = place + 1; i < path.length; i++) path[i]!.unreportedFrom = i;
        report({
          code: 'CIRCULAR_DEPENDENCY',
          cause: `${to.name} depends on itself.`,
          path: [...cycle.map(({ service }) => service), to],
          culprit: step.service,
          fix: fixFor(step.service, to),
        });
      }
    }
  }
};
