import { isFamily, nameOf, type KeyData } from '../../keys/key.js';
import { listOf, type Rule } from '../finding.js';
import { fixForUnprovidedClass } from '../wording.js';

/** A key that nothing provides, or a collection that is asked for as one service. */
export const missing: Rule = ({ batch, pathTo, report }) => {
  for (const service of batch.services.filter(({ recipe }) => recipe === 'missing')) {
    const { key, name } = service;
    const dependents = new Set(batch.edgesTo.get(service)?.map(({ from }) => from));
    const users = [...dependents]
      .filter(({ recipe }) => recipe !== 'request')
      .map((user) => user.implementation);
    const isOnlyDecorated =
      dependents.size > 0 && [...dependents].every((user) => user.key === key);
    const need = `${listOf(users)} need${users.length === 1 ? 's' : ''}`;
    const neededBy =
      users.length === 0 ? '' : `, which ${isOnlyDecorated ? 'decorate() wraps' : need}`;
    const finding = { code: 'MISSING_DEPENDENCY', path: pathTo(service) } as const;

    if (batch.plan.byKey.has(key)) {
      report({
        ...finding,
        cause: `${name}${neededBy && `${neededBy} as one service,`} is a multi key, with a collection of services.`,
        fix: `ask for all(${name}), or register one without multi.`,
      });
      continue;
    }
    if (batch.plan.families.has(key)) {
      report({
        ...finding,
        cause: `nothing provides ${name} itself${neededBy}; the family ${name}[*] provides only its names.`,
        fix: `ask for named(${name}, name) with @Inject or deps. The compiler plugin does so for ${name}<Name>, if Name is a class that is imported without \`type\`.`,
      });
      continue;
    }
    const namesake = batch.hasKeyCalled(name)
      ? ` Another key is also called ${name}, but keys match by identity: look for a second token() call, or a module that is loaded twice.`
      : '';
    report({
      ...finding,
      cause: `nothing provides ${name}${neededBy}.${namesake}`,
      fix: isFamily(key)
        ? `register the family that is decorated, with add(anyNamed(${nameOf((key as KeyData).anyNameOf)}), { ... }).`
        : typeof key === 'function'
          ? fixForUnprovidedClass(
              batch.plan,
              key,
              batch.edgesTo.get(service)?.map(({ point }) => point) ?? [],
            )
          : `register it with add(${name}, { ... }), or ask for optional(${name}).`,
    });
  }
};
