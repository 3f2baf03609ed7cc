import type { Need } from '../plan/plan.js';
import { link } from './closures.js';
import { generate } from './codegen.js';
import type { Engine, Resolve } from './engine.js';
import type { Site } from './site.js';

/** Generating costs about as much as this many calls save. Tenon's tests set it to 0. */
export const tuning = { callsBeforeCodegen: 2000 };

/** As `link`. Once it has been called often, `replace` gets the generated code to call in its place. */
export function linkUntilHot(
  engine: Engine,
  need: Need,
  site: Site,
  replace: (resolve: Resolve) => void,
): Resolve {
  const closures = link(engine, need, site);
  if (!engine.codegen) return closures;
  let calls = 0;
  return (store, context) => {
    if (calls++ < tuning.callsBeforeCodegen) return closures(store, context);
    const code = generate(engine, need, site);
    const resolve = code?.resolve ?? closures;
    // The first call makes the singletons, which code from the second can bind as constants.
    if (calls > 1 || code?.complete !== false) replace(resolve);
    return resolve(store, context);
  };
}
