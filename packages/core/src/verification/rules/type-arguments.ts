import { compiledOf } from '../../keys/compiled.js';
import { nameOf } from '../../keys/key.js';
import { partsOf } from '../../keys/named.js';
import { keyIn } from '../../plan/dependencies.js';
import { behindAliases, isTransient, type Edge } from '../../plan/plan.js';
import type { Rule } from '../finding.js';

/** Those that the key does not hold. `named(Cache, Page)` holds `Page`, but not all of `Page<User>`. */
function argumentsOf({ point: { clues, declarer, slot }, to }: Edge): string | undefined {
  if (clues === undefined || clues.slot !== undefined) return clues?.slot?.typeArguments;
  const { parameters, properties } = (partsOf(to.key) && declarer && compiledOf(declarer)) || {};
  const written =
    typeof slot === 'number' ? parameters?.[slot] : properties?.find(({ name }) => name === slot);
  return written?.typeArgument && written.typeArguments?.includes('<')
    ? written.typeArguments
    : undefined;
}

/** A shared service that is asked for as `Repository<User>` here, and as `Repository<Order>` there. */
export function typeArguments(): Rule {
  const firstEdges = new Map<unknown, Edge>();
  return ({ batch, pathTo, report }) => {
    const reported = new Set<unknown>();
    for (const edge of [...batch.withClues].flatMap(({ edges }) => edges)) {
      const { key } = edge.to;
      if (
        argumentsOf(edge) === undefined ||
        isTransient(behindAliases(edge.to)) ||
        reported.has(key)
      )
        continue;
      const first = firstEdges.get(key);
      // The batch of the first may have been refused since.
      if (first === undefined || batch.plan.services[first.from.id] !== first.from) {
        firstEdges.set(key, edge);
      } else if (argumentsOf(first) !== argumentsOf(edge)) {
        reported.add(key);
        const isMember = edge.point.clues?.slot === undefined;
        const name = nameOf((isMember && partsOf(key)?.key) || key);
        const family = isMember
          ? 'only the outer class of a type argument is in the key, so'
          : `register anyNamed(${name}), which makes one for each type argument that is a class. For other types,`;
        const [one, other] = [first, edge].map((each) => `${name}<${argumentsOf(each)}>`);
        const [asker, otherAsker] = [first.from.implementation, edge.from.implementation];
        const second = asker === otherAsker ? other : `${otherAsker} asks for ${other}`;
        report({
          severity: isMember ? 'hint' : 'warning',
          code: 'AMBIGUOUS_TYPE_ARGUMENTS',
          cause: `${asker} asks for ${one} and ${second}, but both get the same object.`,
          path: [...pathTo(edge.from), edge.to],
          culprit: edge.from,
          fix: `${family} give each a key of its own, such as named(${name}, name), with @Inject. If one object is meant, ${isMember ? 'give @Inject its key' : `write @Inject(${name})`}.`,
        });
      }
    }
  };
}

/** `Repository<User>` gets the plain `Repository` though there are named ones, since `User` was not read. */
export function droppedTypeArgument(): Rule {
  let namedByClass: Set<unknown> | undefined;
  return ({ batch, registry, pathTo, report }) => {
    for (const service of batch.withClues) {
      for (const { dependency, clues: { slot, specific } = {} } of service.points) {
        if (specific !== undefined || !(slot?.typeArguments ?? slot?.hasTypeArguments)) continue;
        namedByClass ??= new Set(
          [...registry.calls.keys()]
            .map(partsOf)
            .flatMap((parts) => (typeof parts?.name === 'function' ? [parts.key] : [])),
        );
        const key = keyIn(dependency);
        if (!namedByClass.has(key) && !batch.plan.families.has(key)) continue;
        const name = nameOf(key);
        report({
          severity: 'hint',
          code: 'AMBIGUOUS_TYPE_ARGUMENTS',
          cause: `${service.implementation} asks for ${slot.name}: ${slot.type}, but gets the plain ${name} and no named one, since the plugin cannot read that type argument as a class.`,
          path: pathTo(service),
          fix: `import the class without \`type\`; for a type parameter, give the subclass a constructor of its own. Or write @Inject(named(${name}, name)), or @Inject(${name}) if the plain one is meant.`,
        });
      }
    }
  };
}
