import { isDeferring } from '../../plan/plan.js';
import type { Rule } from '../finding.js';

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
