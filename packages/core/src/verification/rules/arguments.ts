import { nameOf } from '../../keys/key.js';
import { Paths } from '../../plan/paths.js';
import { carriesArguments, passesThrough, type Edge, type Service } from '../../plan/plan.js';
import { neededByReplaced } from '../../plan/replaced.js';
import { Tracer } from '../../plan/tracer.js';
import type { Registry } from '../../registration/registry.js';
import type { Finding, Inspection, Rule } from '../finding.js';

const isArgument = ({ recipe }: Service): boolean => recipe === 'argument';
const isLongLived = ({ lifetime }: Service): boolean => lifetime.sharing === 'owner';

/**
 * An argument that nothing supplies, or that a service would keep beyond its call. A class that needs one
 * only through another may be added only if a factory in the graph supplies it.
 */
export function argumentsInReach(registry: Registry): Rule {
  /** Through longer-lived services too, which is where a supplied argument gets lost. */
  const above = new Tracer({ isEnd: isArgument, passes: (edge) => edge.immediate });
  return (inspection) => {
    const { batch, traits } = inspection;
    if (!traits.argument.any) return;
    above.extend(batch);
    // Only `build()` brings services that nothing asks for.
    const orphans = batch.firstId === 0 ? neededByReplaced(registry, batch.plan) : new Set();
    const check = new Check(inspection, above, orphans);
    const edges = batch.services
      .flatMap((service) => service.edges)
      .filter(({ to }) => above.has(to));
    for (const edge of edges) if (!edge.immediate) check.call(edge);
    for (const edge of [...edges, ...check.olderInCalls.flatMap((service) => service.edges)])
      if (edge.immediate && traits.argument.has(edge.to)) check.dependency(edge);
  };
}

class Check {
  private readonly inspection: Inspection;
  private readonly above: Tracer;
  /** The keys that have lost a dependent to a replacement. */
  private readonly orphans: ReadonlySet<unknown>;
  /** By argument: the services that are made in some call that supplies it. */
  private readonly inCalls = new Map<unknown, Paths>();
  private readonly reported = new Map<Service, [argument: Service, code: string][]>();

  constructor(inspection: Inspection, above: Tracer, orphans: ReadonlySet<unknown>) {
    this.orphans = orphans;
    this.inspection = inspection;
    this.above = above;
  }

  /** A `factory` has to list each argument below it, and a `lazy` or `current` can list none. */
  call(edge: Edge): void {
    for (const key of edge.supplies) {
      const reach =
        this.inCalls.get(key) ?? new Paths((each) => each.immediate && this.above.has(each.to));
      this.inCalls.set(key, reach.explore([edge.to]));
    }
    for (const path of this.pathsToArguments(edge, true)) {
      if (!edge.supplies.includes(path.at(-1)!.key)) this.missing(edge, path);
    }
  }

  /** The longer-lived services that were sound until a factory of this batch came above them. */
  get olderInCalls(): Service[] {
    return [...this.inCalls.values()]
      .flatMap(({ reached }) => reached)
      .filter((service) => isLongLived(service) && this.inspection.batch.isOlder(service));
  }

  dependency(edge: Edge): void {
    const { from, to } = edge;
    if (isLongLived(from)) {
      for (const path of this.pathsToArguments(edge, false)) {
        // It asks itself, or stands between the argument and a factory that supplies it.
        if (isArgument(to) || this.isInCall(from, path.at(-1)!)) this.captive(from, path);
      }
    } else if (from.recipe !== 'request' && (to === from.inner || !this.isTop(from))) {
      return;
    }
    for (const path of this.pathsToArguments(edge, true)) {
      const argument = path.at(-1)!;
      if (from.recipe === 'request' || !this.mayBeCalledWith(from, argument))
        this.missing(edge, path);
    }
  }

  /** Whatever depends on a service answers for its arguments. An alias or a decorator only stands for it. */
  private isTop(service: Service): boolean {
    const standIns = new Set([service]);
    for (const at of standIns) {
      if (this.orphans.has(at.key)) return false;
      for (const { from } of this.inspection.batch.edgesTo.get(at) ?? []) {
        if (from.inner !== at) return false;
        standIns.add(from);
      }
    }
    return true;
  }

  private isInCall(service: Service, argument: Service): boolean {
    return this.inCalls.get(argument.key)?.reaches(service) === true;
  }

  /** One that asks for the argument itself waits for a factory, which a route may yet bring. */
  private mayBeCalledWith(service: Service, argument: Service): boolean {
    const layers = new Set([service]);
    for (const { edges, inner } of layers) {
      if (edges.some(({ to, immediate }) => to === argument && immediate)) return true;
      if (inner !== undefined) layers.add(inner);
    }
    return this.isInCall(service, argument);
  }

  /** From the end of an edge to each argument that is resolved with it. */
  private pathsToArguments(start: Edge, onlyRequired: boolean): Service[][] {
    const counts = (edge: Edge): boolean =>
      this.inspection.traits.argument.has(edge.to) &&
      !(onlyRequired && isArgument(edge.to) && passesThrough(edge, 'optional'));
    if (!counts(start)) return [];
    const paths = new Paths((edge) => carriesArguments(edge) && counts(edge)).explore([start.to]);
    return paths.reached.filter(isArgument).map((argument) => paths.to(argument));
  }

  private missing({ from, to, supplies, immediate }: Edge, path: Service[]): void {
    const { name } = path.at(-1)!;
    const asker = from.recipe === 'request' ? 'The caller' : from.implementation;
    const what = isArgument(to)
      ? `the argument ${name}`
      : `${to.name}, which needs the argument ${name},`;
    const target = isArgument(to) ? 'Service' : to.name;
    const mayBeTarget = immediate && from.recipe !== 'request' && !isLongLived(from);
    this.report(from, path, {
      code: 'ARGUMENT_MISSING',
      cause: `${asker} asks for ${what} with no factory that supplies it.`,
      fix:
        supplies.length > 0
          ? `add ${name} to the list of that factory.`
          : `ask for factory(${target}, [${name}]), and call that with the value.${mayBeTarget ? ` If ${asker} is itself made by such a factory, and only a route or a get has that, have it ask for ${name} too.` : ''}`,
    });
  }

  private captive(keeper: Service, path: Service[]): void {
    const { name } = path.at(-1)!;
    this.report(keeper, path, {
      code: 'CAPTIVE_DEPENDENCY',
      cause: `${keeper.lifetime.name} ${keeper.implementation} would keep the argument ${name} of one call, and outlives that.`,
      showLifetimes: true,
      fix: `make ${nameOf(keeper.key)} transient. For a scoped service, make ${name} a scopeValue, and supply it with factory(owned(...), [${name}]).`,
    });
  }

  private report(culprit: Service, rest: Service[], finding: Omit<Finding, 'path'>): void {
    const known = this.reported.get(culprit) ?? [];
    if (known.some(([argument, code]) => argument === rest.at(-1) && code === finding.code)) return;
    this.reported.set(culprit, [...known, [rest.at(-1)!, finding.code]]);
    const { pathTo, report } = this.inspection;
    const head = finding.showLifetimes ? [culprit] : pathTo(culprit);
    report({ ...finding, culprit, path: [...head, ...rest] });
  }
}
