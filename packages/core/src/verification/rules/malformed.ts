import { singleton } from '@tenon-di/lifetimes';
import { nameOf } from '../../keys/key.js';
import type { Rule } from '../finding.js';

/** Registrations whose fault the call itself could not see. */
export const malformed: Rule = ({ batch, traits, report }) => {
  const reported = new Set<unknown>();
  for (const service of batch.services.filter(
    ({ origin, eager }) => eager || origin === 'decorator',
  )) {
    const finding = { code: 'INVALID_REGISTRATION', path: [service] } as const;
    if (service.origin !== 'decorator') {
      if (service.lifetime === singleton) continue;
      report({
        ...finding,
        cause: `${service.name} is eager, but is ${service.lifetime.name}: only a singleton can be eager.`,
        fix: traits.argument.has(service)
          ? `drop eager. ${service.name} is made with an argument, which a singleton cannot keep.`
          : "add lifetime: 'singleton', or drop eager.",
      });
    } else if (!service.edges.some(({ to }) => to === service.inner)) {
      if (batch.withGaps.has(service) || reported.has(service.target)) continue;
      reported.add(service.target);
      const key = nameOf(service.key);
      report({
        ...finding,
        cause: `${service.name} decorates ${key}, but does not ask for it.`,
        fix: `give it a ${key} parameter, or use replace().`,
      });
    }
  }
};
