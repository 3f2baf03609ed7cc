import { TenonError, type ErrorCode } from '@tenon-di/lifetimes';
import { oneLine } from '@tenon-di/lifetimes/internal';
import { isMock } from '../keys/classes.js';
import { locationOf } from '../metadata/injection-point.js';
import type { Batch } from '../plan/batch.js';
import type { Service } from '../plan/plan.js';
import type { Traits } from '../plan/traits.js';
import type { Registry } from '../registration/registry.js';

/** One fault of a graph, or one warning. */
export interface Problem {
  /** Which kind it is. Each code has an entry in the manual. */
  readonly code: ErrorCode;
  /** The names of the services that lead to the fault, outermost first. */
  readonly path: readonly string[];
  /** The cause, the path and the fix, on a line each. */
  readonly message: string;
}

/**
 * A problem could never have worked as written. A warning is something that a sound program may
 * have, and `strict` makes it a problem. A hint is a warning that stays one under `strict`, so that
 * a new check cannot stop a program which an earlier release accepted. The fix of a warning or a
 * hint also tells how to say that it is meant.
 */
export type Severity = 'problem' | 'warning' | 'hint';

/** What a rule reports. */
export interface Finding {
  /** Default: a problem. */
  readonly severity?: Severity;
  readonly code: ErrorCode;
  readonly cause: string;
  readonly path: readonly Service[];
  readonly fix: string;
  /** The service to change. Default: the last of the path. */
  readonly culprit?: Service;
  readonly showLifetimes?: boolean;
  /** For a warning that holds only once `keyedScopes` is called with this name. */
  readonly ifKeyed?: string | undefined;
}

export interface Inspection {
  readonly batch: Batch;
  readonly traits: Traits;
  /** The builder's calls. It may have been given more since the first batch. */
  readonly registry: Registry;
  /** The way to a service from one that nothing depends on. */
  readonly pathTo: (service: Service) => Service[];
  readonly report: (finding: Finding) => void;
}

/** Checks one batch. A rule may remember what it learnt from earlier batches. */
export type Rule = (inspection: Inspection) => void;

/** How many steps of a long path a message shows at each end. */
const SHOWN = 6;

export function abridge(steps: string[]): string[] {
  const hidden = steps.length - 2 * SHOWN;
  return hidden > 1
    ? [...steps.slice(0, SHOWN), `(${hidden} more)`, ...steps.slice(-SHOWN)]
    : steps;
}

const ABOUT_LIFETIMES: readonly ErrorCode[] = [
  'AMBIGUOUS_TYPE_ARGUMENTS',
  'ASYNC_REQUIRED',
  'CAPTIVE_DEPENDENCY',
  'INVALID_REGISTRATION',
  'LIFETIME_NOT_INHERITED',
  'SCOPE_REQUIRED',
  'SCOPE_VALUE_MISSING',
  'SECOND_INSTANCE',
  'TRANSIENT_PILE_UP',
  'UNKNOWN_SCOPE',
];

/** A lifetime that is written nowhere near its service is hard to find. */
function noteOnDefaults(code: ErrorCode, path: readonly Service[]): string {
  const defaulted = [...new Set(path)].filter((service) => service.hasDefaultLifetime);
  if (defaulted.length === 0 || !ABOUT_LIFETIMES.includes(code)) return '';
  const names = listOf(defaulted.map(({ name }) => name));
  return ` ${names} ${defaulted.length === 1 ? 'is' : 'are'} ${defaulted[0]!.lifetime.name} by the builder's defaultLifetime.`;
}

/** The members of a collection have one name, so each is shown with its class. */
export const labelOf = ({ name, implementation, origin }: Service): string =>
  origin === 'member' && implementation !== name ? `${name}: ${implementation}` : name;

export function toProblem({ code, cause, path, fix, showLifetimes }: Finding): Problem {
  const services = path.filter(({ recipe }) => recipe !== 'request');
  const names = services.map(({ name }) => name);
  const steps = services.map((service) => {
    const { recipe, lifetime } = service;
    return (
      labelOf(service) + (showLifetimes ? ` (${recipe === 'alias' ? recipe : lifetime.name})` : '')
    );
  });
  const sites = services.flatMap((service, i) => {
    const edge =
      service.recipe !== 'class'
        ? undefined
        : service.edges.find(({ to }) => to === services[i + 1]);
    return (edge && locationOf(edge.point)) ?? [];
  });
  const mock = services.find(
    ({ recipe, target }) => (recipe === 'class' || recipe === 'missing') && isMock(target),
  );
  const note = mock
    ? ` ${mock.implementation} is a mock, which has lost what @Injectable said of the real class.`
    : '';
  const lines = [
    cause + note + noteOnDefaults(code, services),
    abridge(steps).join(' -> '),
    ...abridge(sites),
    `Fix: ${fix}`,
  ];
  return {
    code,
    path: names,
    message: lines
      .filter((line) => line !== '')
      .map(oneLine)
      .join('\n'),
  };
}

export const toError = ({ code, message, path }: Problem): TenonError =>
  new TenonError(code, message, path);

/** `A`, `A and B`, `A, B, C and 4 more`. */
export function listOf(names: readonly string[]): string {
  const items = names.length > 4 ? [...names.slice(0, 3), `${names.length - 3} more`] : names;
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}
