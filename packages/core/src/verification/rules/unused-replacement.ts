import { nameOf } from '../../keys/key.js';
import type { Edge } from '../../plan/plan.js';
import type { Registry } from '../../registration/registry.js';
import type { Rule } from '../finding.js';

const spellingOf = (key: unknown): string => nameOf(key).toLowerCase();

/** A decorator asks for what it wraps, whether or not anything needs the result. */
const isUse = ({ from, to }: Edge): boolean => from.key !== to.key;

/** A `replace` that misses, as it does when its class was loaded twice or its string is misspelt. */
export function unusedReplacement(registry: Registry): Rule {
  const unused = new Set(registry.onlyReplaced());
  return ({ batch, report }) => {
    if (unused.size === 0) return;
    for (const [{ key }, edges] of batch.edgesTo) if (edges.some(isUse)) unused.delete(key);
    const namesakes = new Map<string, unknown[]>();
    for (const key of unused)
      namesakes.set(spellingOf(key), [...(namesakes.get(spellingOf(key)) ?? []), key]);

    const reported = new Set<unknown>();
    for (const other of batch.services) {
      if (other.recipe === 'request') continue;
      for (const key of namesakes.get(spellingOf(other.key)) ?? []) {
        if (key === other.key || reported.has(key)) continue;
        reported.add(key);
        const name = nameOf(key);
        report({
          severity: 'warning',
          code: 'UNUSED_REPLACEMENT',
          cause: `${name} is replaced, but nothing adds or needs it. The graph has another key called ${nameOf(other.key)}, which that does not replace.`,
          path: [batch.plan.byKey.get(key) ?? []].flat().slice(0, 1),
          fix: `replace the key that the app uses: look for a misspelling, a second token() call, or a module that is loaded twice. If both keys are meant, also tryAdd(${name}, { ... }).`,
        });
      }
    }
  };
}
