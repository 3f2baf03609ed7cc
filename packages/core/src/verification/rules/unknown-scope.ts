import { lifetimes } from '@tenon-di/lifetimes/internal';
import type { Finding, Rule } from '../finding.js';

/** A `scopedTo` or `scopeValue` with a name that the builder's `scopes` does not list. */
export function unknownScope(scopes: readonly string[] | undefined): Rule {
  return ({ batch, pathTo, report }) => {
    if (scopes === undefined) return;
    for (const service of batch.services) {
      const name = lifetimes.scopeNameOf(service.lifetime);
      if (name === undefined || service.origin === 'decorator') continue;
      const unlisted = unlistedScope(scopes, name, `${service.name} belongs to`);
      if (unlisted) report({ ...unlisted, path: pathTo(service) });
    }
  };
}

/** `subject` is the start of a sentence that ends in the scope. */
export function unlistedScope(
  scopes: readonly string[] | undefined,
  name: string,
  subject: string,
): Omit<Finding, 'path'> | undefined {
  if (scopes === undefined || scopes.includes(name)) return undefined;
  const [nearest] = [...scopes].sort((a, b) => distance(name, a) - distance(name, b));
  return {
    code: 'UNKNOWN_SCOPE',
    cause: `${subject} the scope '${name}', which the builder's scopes do not list.`,
    fix: `if '${nearest}' is meant, write that; otherwise add '${name}' to scopes.`,
  };
}

/** How many letters have to be added, dropped or changed to turn one name into the other. */
function distance(from: string, to: string): number {
  const letters = [...to.toLowerCase()];
  let row = Array.from({ length: letters.length + 1 }, (_, i) => i);
  for (const letter of from.toLowerCase()) {
    const next = [row[0]! + 1];
    letters.forEach((other, i) =>
      next.push(Math.min(next[i]! + 1, row[i + 1]! + 1, row[i]! + (letter === other ? 0 : 1))),
    );
    row = next;
  }
  return row.at(-1)!;
}
