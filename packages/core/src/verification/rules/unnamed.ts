import type { Rule } from '../finding.js';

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
