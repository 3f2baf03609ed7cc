import { kindOf } from '../../keys/shared.js';
import type { Service } from '../../plan/plan.js';
import type { Rule } from '../finding.js';

const keepsAnotherClass = ({ key, target, recipe, origin, lifetime }: Service): boolean =>
  key !== target &&
  recipe === 'class' &&
  origin === 'added' &&
  lifetime.sharing !== 'none' &&
  kindOf(key) !== 'named';

/** A class that is found by itself, while another key already keeps an instance of it. */
export function secondInstance(): Rule {
  const keptUnder = new Map<unknown, Service>();
  return ({ batch, pathTo, report }) => {
    for (const service of batch.services.filter(keepsAnotherClass))
      keptUnder.set(service.target, service);
    if (keptUnder.size === 0) return;
    for (const service of batch.services) {
      const other = service.origin === 'found' && keptUnder.get(service.key);
      if (!other) continue;
      const { name } = service;
      report({
        code: 'SECOND_INSTANCE',
        cause: `${name} is the ${other.lifetime.name} class of ${other.name}, and is also asked for by itself, so it would exist twice.`,
        path: pathTo(service),
        fix: `for one instance, add(${other.name}, { useExisting: ${name} }); for two, add(${name}).`,
      });
    }
  };
}
