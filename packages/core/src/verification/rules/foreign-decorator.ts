import { isKey, nameOf } from '../../keys/key.js';
import type { Ask } from '../../metadata/ask.js';
import type { ForeignAsk } from '../../metadata/foreign.js';
import { isCollection, keyIn } from '../../plan/dependencies.js';
import { distinctAsks, subjectOf } from '../asks.js';
import type { Rule } from '../finding.js';

/** A parameter that goes by its type, while another container's decorator on it says otherwise. */
export const foreignDecorator: Rule = ({ batch, pathTo, warn }) => {
  const decorated = ({ clues, gap, slot }: Ask): unknown =>
    clues?.foreign && !gap ? slot : undefined;
  for (const [service, ask] of distinctAsks(batch.withClues, decorated)) {
    const other = ask.clues!.foreign!.find((each) => differenceOf(ask, each));
    if (other === undefined) continue;
    warn({
      code: 'FOREIGN_DECORATOR',
      cause: `${subjectOf(service, ask)} has a decorator of ${other.library} that names ${differenceOf(ask, other)}. Tenon does not read it, and goes by the type.`,
      path: pathTo(service),
      fix: 'say what is wanted with the @Inject of tenon-di, or with deps. If the type is meant, name that.',
    });
  }
};

function differenceOf(
  { dependency, clues }: Ask,
  { key, isCollection: wantsAll, qualifier }: ForeignAsk,
): string | undefined {
  // Given no key, some of these decorators store the emitted type.
  if (isKey(key) && key !== keyIn(dependency) && key !== clues!.emitted)
    return `the key ${nameOf(key)}`;
  if (wantsAll && !(dependency && isCollection(dependency))) return 'a collection';
  return qualifier;
}
