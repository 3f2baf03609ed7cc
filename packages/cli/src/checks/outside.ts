// Verifies what loading the modules defined, and the builder does not reach.
import { sep } from 'node:path';
import type { Container, Dependency, Problem } from '@tenon-di/core';
import {
  brokenGraphOf,
  definitions,
  dryRunOf,
  injectableOf,
  nameOf,
  oneLine,
  type BrokenGraph,
  UnknownClasses,
  type AbstractClass,
} from '@tenon-di/core/internal';
import {
  findingsOf,
  groupBy,
  linksOf,
  withoutIds,
  type Finding,
  type Graph,
  type Listed,
} from '../graph.js';
import type { App } from '../loading/load.js';
import { framesOf } from '../loading/thrown.js';

interface Handler {
  readonly name: string;
  readonly dependency: Dependency;
  /** Has the stack of the call that made it. */
  readonly origin: Error;
}

export interface Outside {
  readonly classes: number;
  readonly handlers: number;
  /** False if the graph has problems, which leaves no container to verify them with. */
  readonly checked: boolean;
  readonly warnings: readonly Listed[];
  /** The app's graph with these classes, and with what they and the handlers ask for. */
  readonly graph: Graph;
}

/** Starts to record. The result is called once the modules are loaded. */
export function recordOutside(): (app: App) => Outside {
  const unknown = new UnknownClasses();
  const handlers: Handler[] = [];
  definitions.listener = {
    onClass: (type) => unknown.watch(type),
    onMarked: (type) => unknown.watch(type),
    onHandler: (name, dependency) => void handlers.push({ name, dependency, origin: new Error() }),
  };
  return (app) => {
    delete definitions.listener;
    const unreached = unknown.list();
    const counts = { classes: unreached.length, handlers: handlers.length };
    if (app.container === undefined)
      return { ...counts, checked: false, warnings: [], graph: app.graph };
    const verify = verifierOf(app.container, app.graph);
    // Handlers go first: they make known the classes that they reach, as through a factory.
    const ofRoutes = ofHandlers(handlers, verify);
    const classes = unknown.list();
    const faults = [...ofRoutes, ...ofClasses(classes, verify)];
    const whole = verify([...handlers.map(({ dependency }) => dependency), ...classes]);
    const drawn = whole.findings
      .filter((finding) => !isOurAsk(finding))
      .map(({ ids, culprit, ...finding }) => ({ ...withoutIds(finding), ids, culprit }));
    return {
      ...counts,
      checked: true,
      graph: {
        ...app.graph,
        services: whole.graph.services,
        warnings: [...app.graph.warnings, ...drawn],
      },
      warnings: [
        ...merge(faults),
        ...neverStarted(unreached, handlers, verify),
        ...neverCalled(unknown, whole.graph),
      ],
    };
  };
}

type Verify = (roots: readonly Dependency[]) => { findings: Finding[]; graph: Graph };

function verifierOf(container: Container, graph: Graph): Verify {
  const old = new Set(graph.warnings.map(({ message }) => message));
  const dryRun =
    dryRunOf(container) ?? ((roots: readonly Dependency[]) => verifyInEarnest(container, roots));
  return (roots) => {
    const broken = roots.length > 0 ? dryRun(roots) : undefined;
    if (broken === undefined) return { findings: [], graph };
    const drawn = { warnings: [], ...broken };
    return { findings: findingsOf(drawn).filter(({ message }) => !old.has(message)), graph: drawn };
  };
}

/** For an app with an older copy of Tenon. What passes joins its container. */
function verifyInEarnest(
  container: Container,
  roots: readonly Dependency[],
): BrokenGraph | undefined {
  try {
    container.verify(...roots);
    return brokenGraphOf(container);
  } catch (error) {
    if (brokenGraphOf(error) === undefined) throw error;
    return brokenGraphOf(error);
  }
}

interface Fault {
  readonly finding: Finding;
  readonly handler?: Handler;
}

function ofHandlers(handlers: readonly Handler[], verify: Verify): Fault[] {
  if (verify(handlers.map(({ dependency }) => dependency)).findings.length === 0) return [];
  return handlers.flatMap((handler) =>
    verify([handler.dependency]).findings.map((finding) => ({ finding, handler })),
  );
}

/** Verifying a class asks for it with no argument, which the app need not do. */
const isOurAsk = ({ code, culprit }: Finding): boolean =>
  code === 'ARGUMENT_MISSING' && culprit === undefined;

function ofClasses(classes: readonly AbstractClass[], verify: Verify): Fault[] {
  const { findings, graph } = verify(classes);
  const incoming = groupBy(linksOf(graph), 'to');
  const tops = new Set(graph.services.flatMap(({ id, name }) => (incoming.has(id) ? [] : name)));
  // As for a class that is added: what depends on it answers for it, and it may itself ask for an
  // argument. One verification reports an argument only once, so each class gets its own.
  const unsupplied = (findings.some(isOurAsk) ? classes : [])
    .filter(({ name }) => tops.has(name))
    .flatMap((type) => verify([type]).findings)
    .filter((finding) => isOurAsk(finding) && finding.path.length > 2);
  return [...findings.filter((finding) => !isOurAsk(finding)), ...unsupplied].map((finding) => ({
    finding,
  }));
}

/** The same for a fault by whatever way it was reached. */
const identityOf = ({ code, path, message }: Problem): string =>
  JSON.stringify(
    code === 'CIRCULAR_DEPENDENCY'
      ? [...new Set(path)].sort()
      : [path.at(-1), code === 'MISSING_DEPENDENCY' ? path.at(-2) : message.split('\n')[0]],
  );

function merge(faults: readonly Fault[]): Listed[] {
  const merged = new Map<string, { finding: Finding; handlers: Set<Handler> }>();
  for (const { finding, handler } of faults) {
    const identity = identityOf(finding);
    if (!merged.has(identity)) merged.set(identity, { finding, handlers: new Set() });
    if (handler) merged.get(identity)!.handlers.add(handler);
  }
  return [...merged.values()].map(({ finding: { code, path, message, hint }, handlers }) => ({
    code,
    path,
    ...(hint && { hint }),
    message: `${message}\n${handlers.size > 0 ? noteOn([...handlers]) : UNREACHED}`,
  }));
}

const namesNotIn = ({ services }: Graph, types: readonly AbstractClass[]): string[] =>
  types.map((type) => nameOf(type)).filter((name) => !services.some((each) => each.name === name));

/** `start()` makes only the eager classes that the builder reaches, or a verified handler. */
function neverStarted(
  classes: readonly AbstractClass[],
  handlers: readonly Handler[],
  verify: Verify,
): Listed[] {
  const eager = classes.filter((type) => injectableOf(type)?.eager);
  if (eager.length === 0) return [];
  const { graph } = verify(handlers.map(({ dependency }) => dependency));
  return namesNotIn(graph, eager).map((name) => ({
    code: 'INVALID_REGISTRATION',
    path: [name],
    message: `${oneLine(name)} is eager, but the builder does not reach it, so start() will not make it.\nFix: add(${oneLine(name)}), or list it in addAll(). If it is another app's, leave its module out of this check.`,
    hint: true,
  }));
}

/** A class with a marker or a hook and no `@Injectable`. Verification itself warns of one that has it. */
function neverCalled(unknown: UnknownClasses, graph: Graph): Listed[] {
  const undecorated = unknown.list((type) => injectableOf(type) === undefined);
  return namesNotIn(graph, undecorated).map((name) => ({
    code: 'INVALID_REGISTRATION',
    path: [name],
    message: `${oneLine(name)} has a marker or a hook, but is not in the graph, so that is never called.\nFix: put @Injectable() on ${oneLine(name)}, and list it in addAll().`,
  }));
}

const UNREACHED =
  'The builder does not reach this, so build() would pass. If Tenon never makes the class, take @Injectable off it.';

const MAX_NAMED = 3;

function noteOn(handlers: readonly Handler[]): string {
  const named = [...new Set(handlers.map(describeHandler))];
  const more = named.length > MAX_NAMED ? ` and ${named.length - MAX_NAMED} more` : '';
  return `This is for ${named.slice(0, MAX_NAMED).join(', ')}${more}. If that is another container's, leave its module out of this check.`;
}

function describeHandler({ name, origin }: Handler): string {
  const frame = framesOf(origin).find(({ file }) => !file.includes(`${sep}node_modules${sep}`));
  return `${name === '' ? 'a handler' : `the handler ${name}`}${frame ? ` at ${frame.place}` : ''}`;
}
