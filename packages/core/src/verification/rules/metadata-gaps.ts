import { nameOf } from '../../keys/key.js';
import { siteOf, type Ask, type Gap } from '../../metadata/ask.js';
import type { Service } from '../../plan/plan.js';
import type { Finding, Rule } from '../finding.js';

type Explanation = Pick<Finding, 'code' | 'cause' | 'fix'>;

/** A parameter or property that Tenon would have to guess. */
export const metadataGaps: Rule = ({ batch, pathTo, report }) => {
  // A class may serve several keys, or be the base of several services; it is one cause.
  const seen = new Map<object, Set<string>>();
  for (const service of batch.withGaps) {
    for (const ask of service.asks) {
      if (ask.gap === undefined) continue;
      const explanation = explain(service, ask, ask.gap);
      const declarer = ask.declarer ?? service;
      const causes = seen.get(declarer) ?? new Set();
      const id = isUndescribedParameter(ask) ? 'constructor' : `slot ${String(ask.slot)}`;
      if (causes.has(id)) continue;
      seen.set(declarer, causes.add(id));
      report({ ...explanation, path: pathTo(service) });
    }
  }
};

const isUndescribedParameter = ({ gap, slot }: Ask): boolean =>
  gap?.why === 'undescribed' && typeof slot === 'number';

const WHY_EMITTED: Record<string, [cause: string, fix: string]> = {
  Object: ['an interface or a union is', 'add @Inject(key) to the %, or use an abstract class.'],
  Function: [
    'a function type or a class from `import type` is',
    'import the class without `type`, or add @Inject(factory(key)) to the %.',
  ],
  Array: ['an array is, without the type of its items', 'add @Inject(all(key)) to the %.'],
  Promise: [
    'a promise is, without the type of its value',
    'ask for the service itself, or add @Inject(key) to the %.',
  ],
  undefined: [
    'a class from a circular import is',
    'add @Inject(forwardRef(() => TheClass)) to the %, or break the import cycle.',
  ],
};
const PRIMITIVE = [
  'a primitive is',
  'make a token for the value, and add @Inject(token) to the %.',
] as const;

function explain(service: Service, ask: Ask, gap: Gap): Explanation {
  const declarer = ask.declarer === undefined ? service.name : nameOf(ask.declarer);
  const noun = typeof ask.slot === 'number' ? 'parameter' : 'property';
  const slot = `${noun} ${typeof ask.slot === 'number' ? ask.slot + 1 : String(ask.slot)} of ${declarer}`;
  const site = siteOf(ask);
  const subject = site === undefined ? slot : `${slot}, ${site},`;
  const erased = (cause: string, fix: string): Explanation => ({
    code: 'ERASED_TYPE',
    cause,
    fix: fix.replace('%', noun),
  });

  switch (gap.why) {
    case 'emitted': {
      const [like, fix] = WHY_EMITTED[gap.type] ?? PRIMITIVE;
      return erased(`${subject} was emitted as ${gap.type}, as ${like}.`, fix);
    }
    case 'compiled':
      return erased(
        `${subject} has ${gap.type === undefined ? 'no type' : `the type ${gap.type}, which names no class or token`}.`,
        'export a token with the name of the type from beside it, or add @Inject(key) to the %.',
      );
    case 'undefined-inject':
      return erased(
        `@Inject on ${subject} was given undefined, as in a circular import.`,
        'write @Inject(forwardRef(() => key)).',
      );
    case 'forward-ref':
      return erased(
        `the forwardRef for ${subject} still gives no key.`,
        'call build() after the module that defines the key has loaded.',
      );
    case 'undescribed':
      return { code: 'MISSING_METADATA', ...explainUndescribed(service, ask, declarer, slot) };
  }
}

function explainUndescribed(
  service: Service,
  ask: Ask,
  declarer: string,
  slot: string,
): Omit<Explanation, 'code'> {
  const emitter =
    'esbuild, tsx and standard decorators emit no types: use @tenon-di/compiler there.';
  if (typeof ask.slot !== 'number') {
    return {
      cause: `${slot} has @Inject() but no emitted type.`,
      fix: `write @Inject(key). ${emitter}`,
    };
  }
  if (ask.declarer !== service.target) {
    return {
      cause: `${service.implementation} inherits the constructor of ${declarer}, whose parameters nothing describes.`,
      fix: `put @Injectable() on ${declarer}, or give ${service.implementation} deps; deps: [] says that none are wanted.`,
    };
  }
  return {
    cause: `the constructor of ${declarer} takes parameters, and nothing describes ${slot}.`,
    fix: `put @Injectable() on ${declarer} and turn on emitDecoratorMetadata, or list its deps. ${emitter}`,
  };
}
