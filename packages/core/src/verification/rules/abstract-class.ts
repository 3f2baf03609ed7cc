import { isAbstract } from '../../metadata/annotations.js';
import type { Rule } from '../finding.js';

/** An abstract class that is registered to be made. One that is only asked for is missing. */
export const abstractClass: Rule = ({ batch, report }) => {
  for (const service of batch.services) {
    if (service.recipe !== 'class' || !isAbstract(service.target as object)) continue;
    report({
      code: 'INVALID_REGISTRATION',
      cause: `${service.implementation} is abstract, so it cannot be made.`,
      path: [service],
      fix: 'give a subclass as useClass.',
    });
  }
};
