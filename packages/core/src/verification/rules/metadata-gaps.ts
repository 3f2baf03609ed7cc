import { baseOf } from '../../keys/classes.js';
import { compiledOf } from '../../keys/compiled.js';
import { nameOf } from '../../keys/key.js';
import { isMixed } from '../../metadata/foreign.js';
import { injectableOf } from '../../metadata/injectable.js';
import { erasedNameOf, type Gap, type InjectionPoint } from '../../metadata/injection-point.js';
import { emittedParametersOf } from '../../metadata/reflect.js';
import { keyIn } from '../../plan/dependencies.js';
import type { Service } from '../../plan/plan.js';
import { listOf, type Finding, type Rule } from '../finding.js';
import { distinctPoints, LINK_WRAPPER, nameOfDeclarer, nounOf, subjectOf } from '../wording.js';

type Explanation = Pick<Finding, 'code' | 'cause' | 'fix'>;

const WARNINGS: Gap['why'][] = ['passed-on', 'hidden', 'unfollowed', 'mixed'];

/** A parameter or property that Tenon would have to guess. */
export const metadataGaps: Rule = ({ batch, pathTo, report }) => {
  for (const [service, point] of distinctPoints(batch.withGaps, causeOf)) {
    const finding = { ...explain(service, point, point.gap!), path: pathTo(service) };
    report({ ...finding, severity: WARNINGS.includes(point.gap!.why) ? 'warning' : 'problem' });
  }
};

/** The undescribed parameters of a constructor are one cause. */
function causeOf({ gap, slot }: InjectionPoint): unknown {
  if (gap === undefined) return undefined;
  const isOfClass = gap.why === 'undescribed' || WARNINGS.includes(gap.why);
  return isOfClass && typeof slot === 'number' ? gap.why : `slot ${String(slot)}`;
}

type Reason = readonly [cause: string, fix: string];

const WHY_BUILT_IN: Record<string, Reason> = {
  Object: [
    'an interface or a union is: such a type does not exist at run time. Some compilers do the same to a class from `import type` or a circular import',
    "for an interface, make a key with token<T>('Name'), register it, and add @Inject(key) to the %, or use an abstract class. For a class, import it without `type`, or break the import cycle.",
  ],
  Function: [
    'a function type or a class from `import type` is',
    'import the class without `type`, or add @Inject(factory(key)) to the %.',
  ],
  Array: ['an array is, without the type of its items', 'add @Inject(all(key)) to the %.'],
  Promise: [
    'a promise is, without the type of its value',
    'ask for the service itself, or add @Inject(key) to the %.',
  ],
};
const USE_TOKEN = 'make a token for the value, and add @Inject(token) to the %.';

function whyEmitted(type: unknown): Reason {
  const name = erasedNameOf(type);
  if (name !== undefined) {
    const [like, fix] = WHY_BUILT_IN[name] ?? ['a primitive or an enum is', USE_TOKEN];
    return [`was emitted as ${name}, as ${like}.`, fix];
  }
  if (type === undefined) {
    return [
      'was emitted as undefined, as a class from a circular import is, or with some compilers a % with no type.',
      'add @Inject(forwardRef(() => TheClass)) to the % and declare it as Pick<TheClass, keyof TheClass>, break the import cycle, or state the type.',
    ];
  }
  if (Object.hasOwn(Object(type) as object, 'token')) {
    return [
      'has a decorator of tsyringe, whose @injectable() overwrote the emitted type.',
      'add the @Inject of tenon-di to the %.',
    ];
  }
  return [
    'was emitted as a value that is no key, as an enum is, or a constant with the name of the type.',
    USE_TOKEN,
  ];
}

function explain(service: Service, point: InjectionPoint, gap: Gap): Explanation {
  const subject = subjectOf(service, point);
  const erased = (cause: string, fix: string): Explanation => ({
    code: 'ERASED_TYPE',
    cause,
    fix: fix.replace('%', nounOf(point)),
  });

  switch (gap.why) {
    case 'emitted': {
      const [cause, fix] = whyEmitted(gap.type);
      return erased(`${subject} ${cause.replace('%', nounOf(point))}`, fix);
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
    case 'abstract':
      return {
        code: 'INVALID_REGISTRATION',
        cause: `${service.implementation} is abstract, so it cannot be made.`,
        fix: 'give a subclass as useClass.',
      };
    case 'hidden':
      if (isMixed(point.declarer!)) {
        return {
          code: 'MISSING_METADATA',
          cause: `${service.implementation} passes its arguments to classes that a mixer hides, so Tenon cannot see whether their constructors want any.`,
          fix: `give ${service.implementation} deps; deps: [] says that none are wanted.`,
        };
      }
      return {
        code: 'MISSING_METADATA',
        cause: `${nameOf(point.declarer)} is a function that passes its arguments to a hidden class, whose parameters and decorators cannot be seen.`,
        fix: `${LINK_WRAPPER}, or list its deps; deps: [] says that none are wanted.`,
      };
    case 'mixed':
      return {
        code: 'MISSING_METADATA',
        cause: `${service.implementation} extends a function that copies from other classes, so their @Inject and @Init() on ${listOf(gap.names)} have no effect.`,
        fix: `declare those members again on ${service.implementation}, with their decorators, or use a mixin that extends its class.`,
      };
    case 'unfollowed': {
      const name = nameOfDeclarer(point.declarer!);
      const outcome = gap.isGiven
        ? 'It is given all that that class asks for, in order'
        : 'It is given nothing for that class';
      return {
        code: 'MISSING_METADATA',
        cause: `the source of ${name} does not show plainly which of its arguments reach the class that it extends or wraps. ${outcome}.`,
        fix: `pass them on unchanged, as in super(...args), or give ${service.implementation} deps; deps: [] says that none are wanted.`,
      };
    }
    case 'passed-on':
      return explainPassedOn(service, point, gap.gap);
    case 'undescribed':
      return { code: 'MISSING_METADATA', ...explainUndescribed(service, point, subject) };
  }
}

function explainPassedOn(
  service: Service,
  point: InjectionPoint,
  gap: Gap | undefined,
): Explanation {
  const key = gap ? '' : nameOf(keyIn(point.dependency));
  const { code, cause, fix }: Explanation = gap
    ? explain(service, point, gap)
    : {
        code: 'MISSING_DEPENDENCY',
        cause: `nothing provides ${key} for ${subjectOf(service, point).replace(/,$/, '')}.`,
        fix: `register ${key}.`,
      };
  if (gap?.why === 'undescribed') return { code, cause, fix };
  return {
    code,
    cause: `${cause} ${service.implementation} passes its arguments on, so that one is undefined.`,
    fix: `${fix} If it is optional, give ${service.implementation} deps that leave it out.`,
  };
}

function explainUndescribed(
  service: Service,
  point: InjectionPoint,
  subject: string,
): Omit<Explanation, 'code'> {
  const declarer = point.declarer!;
  const { implementation } = service;
  const usesPlugin = compiledOf(service.target as object) !== undefined;
  const emitter = usesPlugin
    ? 'The plugin reads only files that have an @Injectable, and no computed names.'
    : 'esbuild, tsx and standard decorators emit no types: use @tenon-di/compiler there.';
  if (typeof point.slot !== 'number') {
    return {
      cause: `${subject} has @Inject() but no emitted type.`,
      fix: `write @Inject(key). ${emitter}`,
    };
  }
  // A wrapper goes by the name of the class inside it.
  const isOwn = nameOf(declarer) === implementation;
  const isMixin = !isOwn && (declarer as { name: unknown }).name === '';
  const name = isMixin ? nameOfDeclarer(declarer) : nameOf(declarer);
  const isDecorated = !isMixin && injectableOf(isOwn ? service.target : declarer) !== undefined;
  const decorate = `put @Injectable() on ${name}`;
  // Never first: under a compiler that emits no types, it may well be on already.
  const emit = 'under tsc or swc, turn on emitDecoratorMetadata';
  const base = baseOf(declarer);
  // The compiler that described the base would have described a decorated class that it saw.
  const isReplacement =
    isDecorated && base && (compiledOf(base)?.parameters ?? emittedParametersOf(base));
  if (isOwn && isReplacement) {
    return {
      cause: `the class that ${name} extends or wraps is described, but ${subject} is not, as when a decorator returns a constructor with parameters of its own.`,
      fix: 'list its deps, or have that constructor take (...args) and pass them on.',
    };
  }
  if (isOwn) {
    return {
      cause: `the constructor of ${name} takes parameters, and nothing describes ${subject}.`,
      fix: isDecorated
        ? `list its deps, or, ${emit}. ${emitter}`
        : `${decorate} and turn on emitDecoratorMetadata, or list its deps. ${emitter}`,
    };
  }
  const relation = point.gap!.why === 'passed-on' ? 'passes its arguments on to' : 'inherits';
  const giveDeps = `give ${implementation} deps; deps: [] says that none are wanted.`;
  return {
    cause: `${implementation} ${relation} the constructor of ${name}, whose parameters nothing describes.`,
    fix: isDecorated ? `${giveDeps} Or, ${emit}. ${emitter}` : `${decorate}, or ${giveDeps}`,
  };
}
