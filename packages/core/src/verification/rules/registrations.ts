// Registrations that clash with each other, or that have no effect.
import { nameOf } from '../../keys/key.js';
import { kindOf } from '../../keys/shared.js';
import type { Edge, Service } from '../../plan/plan.js';
import type { Registry } from '../../registration/registry.js';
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

const spellingOf = (key: unknown): string => nameOf(key).toLowerCase();

/** A decorator asks for what it wraps, whether or not anything needs the result. */
export const isUse = ({ from, to }: Edge): boolean => from.key !== to.key;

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
      // One that is only decorated gets a hint.
      const outermost = batch.plan.byKey.get(service.key) as Service;
      if (outermost !== service && !batch.edgesTo.get(outermost)?.some(isUse)) continue;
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
