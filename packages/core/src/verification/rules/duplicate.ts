import { nameOf } from '../../keys/key.js';
import type { Rule } from '../finding.js';

/** Two `add`s of one key that are not both `multi`. */
export const duplicate: Rule = ({ batch, report }) => {
  for (const services of batch.duplicates) {
    const name = nameOf(services[0]!.key);
    report({
      code: 'DUPLICATE_REGISTRATION',
      cause: `${name} is added more than once.`,
      path: [services[0]!],
      fix: `use tryAdd() for a default, replace() for an override, or multi: true on each for all(${name}).`,
    });
  }
};
