// Dependencies that cannot work as they are written.
import { singleton } from '@tenon-di/lifetimes';
import { nameOf } from '../../keys/key.js';
import { isDeferring } from '../../plan/plan.js';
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

/** A class that asks for its `NAME`, and is found with none, though a family provides its names. */
export const unnamed: Rule = ({ batch, pathTo, report }) => {
  for (const key of batch.plan.families.keys()) {
    const service = [batch.plan.byKey.get(key) ?? []].flat()[0];
    if (service?.origin !== 'found' || batch.isOlder(service)) continue;
    if (!service.inputs.some(({ kind }) => kind === 'constant')) continue;
    const { name } = service;
    report({
      severity: 'warning',
      code: 'MISSING_DEPENDENCY',
      cause: `${name} is asked for with no name, so it is not of the family ${name}[*], and its NAME is undefined.`,
      path: pathTo(service),
      fix: `ask for named(${name}, name) with @Inject or deps. If the one with no name is meant, add(${name}).`,
    });
  }
};

/** A `lazy` or `factory`, which cannot wait, of something that `start()` does not create. */
export const asyncBehindSync: Rule = ({ batch, traits: { asyncAgain }, report }) => {
  if (!asyncAgain.any) return;
  for (const edge of batch.services.flatMap(({ edges }) => edges)) {
    const form = edge.via.filter(isDeferring).at(-1);
    const slow = asyncAgain.endOf(edge.to);
    if (slow === undefined || (form !== 'lazy' && form !== 'factory')) continue;
    const written = edge.via.reduceRight((inner, kind) => `${kind}(${inner})`, edge.to.name);
    report({
      code: 'ASYNC_REQUIRED',
      cause: `${edge.from.implementation} asks for ${written}, which cannot wait for the async ${slow.lifetime.name} ${slow.name}.`,
      path: [edge.from, ...asyncAgain.pathFrom(edge.to)],
      culprit: edge.from,
      fix: `use asyncFactory in place of ${form}.`,
    });
  }
};
