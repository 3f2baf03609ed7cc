import { Batch } from '../plan/batch.js';
import { defaultLifetime } from '../plan/default-lifetime.js';
import { assignIds, describe } from '../plan/description.js';
import { Paths } from '../plan/paths.js';
import { Plan, type Service } from '../plan/plan.js';
import { Traits } from '../plan/traits.js';
import type { Registry } from '../registration/registry.js';
import type { Settings } from '../registration/settings.js';
import { toProblem, type Finding, type Rule } from './finding.js';
import type { Policy } from './policy.js';
import { argumentsInReach } from './rules/arguments.js';
import { captive } from './rules/captive.js';
import { circular } from './rules/circular.js';
import { contradiction } from './rules/contradiction.js';
import { foreignDecorator, foreignLifetime } from './rules/foreign-decorator.js';
import { hints } from './rules/hints.js';
import { lifetimeNotInherited, pileUp } from './rules/lifetimes.js';
import { asyncBehindSync, malformed, unnamed } from './rules/malformed.js';
import { metadataGaps } from './rules/metadata-gaps.js';
import { missing } from './rules/missing.js';
import { notExported } from './rules/modules.js';
import { duplicate, secondInstance, unusedReplacement } from './rules/registrations.js';
import { absentScope, unknownScope, unlistedScope, unsuppliedValue } from './rules/scopes.js';
import { tooDeep } from './rules/too-deep.js';
import { droppedTypeArgument, typeArguments } from './rules/type-arguments.js';
import {
  VerificationError,
  withBrokenGraph,
  type BrokenGraph,
  type PlacedProblem,
} from './verification-error.js';

/** The rules that decorators bring when they are first used, so that other programs need not load them. */
export const optionalRules = new Set<Rule>();

interface Verdict {
  readonly problems: Finding[];
  readonly warnings: Finding[];
}

/** Keeps a plan sound: services join it only as a batch that passes every rule. */
export class Verifier {
  readonly plan = new Plan();
  readonly traits = new Traits();
  readonly policy: Policy;
  readonly registry: Registry;
  /** Is told of the services of each batch that has joined the plan. */
  onAdmit: ((services: readonly Service[]) => void) | undefined = undefined;
  private readonly applyDefault: (batch: Batch) => void;
  private readonly scopes: Settings['scopes'];
  private readonly rules: Rule[];
  /** Those of the services that were admitted. */
  private readonly warnings: Finding[] = [];
  /** The names that `keyedScopes` was called with, and the warnings that wait for another. */
  private readonly keyed = new Set<string>();
  private readonly waiting: Finding[] = [];

  constructor(registry: Registry, policy: Policy) {
    const { settings } = registry;
    this.applyDefault = defaultLifetime(settings.defaultLifetime);
    this.policy = policy;
    this.registry = registry;
    this.scopes = settings.scopes;
    this.rules = [
      missing,
      notExported(registry),
      circular,
      captive(settings.scopes),
      argumentsInReach(registry),
      unknownScope(settings.scopes),
      metadataGaps,
      duplicate,
      secondInstance(),
      tooDeep(),
      asyncBehindSync,
      pileUp(),
      unsuppliedValue(),
      absentScope(),
      malformed,
      contradiction,
      unusedReplacement(registry),
      foreignDecorator,
      foreignLifetime,
      lifetimeNotInherited(registry),
      typeArguments(),
      droppedTypeArgument(),
      unnamed,
      ...hints(registry),
    ];
  }

  /** Returns what `fill` returns, or throws and leaves the plan as it was. */
  admit<T>(fill: (batch: Batch) => T): T {
    const batch = new Batch(this.plan);
    const [result, findings] = this.inspect(batch, fill);
    this.settle(batch, findings);
    return result;
  }

  /** The graph as it would be after `admit`, with only the new findings. Nothing changes. */
  dryRun(fill: (batch: Batch) => unknown): Required<BrokenGraph> {
    const batch = new Batch(this.plan);
    const [, findings] = this.inspect(batch, fill);
    batch.rollBack();
    return draw(servicesWith(batch), this.judge(findings.filter((each) => this.applies(each))));
  }

  /** Gives the warnings about scopes of this name that live long; under `strict`, throws them. */
  admitKeyed(name: string): void {
    if (this.keyed.has(name)) return;
    const findings = this.waiting.filter(({ ifKeyed }) => ifKeyed === name);
    const unlisted = unlistedScope(this.scopes, name, 'keyedScopes() opens');
    if (unlisted) findings.push({ ...unlisted, severity: 'warning', path: [] });
    this.settle(new Batch(this.plan), findings, name);
  }

  /** The plan with its warnings. */
  draw(): BrokenGraph {
    return draw(this.plan.services, { problems: [], warnings: this.warnings });
  }

  private applies({ ifKeyed }: Finding, newlyKeyed?: string): boolean {
    return ifKeyed === undefined || ifKeyed === newlyKeyed || this.keyed.has(ifKeyed);
  }

  /** What would be refused in any container comes first. */
  private judge(findings: readonly Finding[]): Verdict {
    const isProblem = ({ severity = 'problem' }: Finding): boolean => severity === 'problem';
    const others = findings.filter((finding) => !isProblem(finding));
    const isRefused = ({ severity }: Finding): boolean => this.policy.refuses(severity!);
    return {
      problems: [...findings.filter(isProblem), ...others.filter(isRefused)],
      warnings: others.filter((finding) => !isRefused(finding)),
    };
  }

  private settle(batch: Batch, findings: readonly Finding[], newlyKeyed?: string): void {
    const applies = (finding: Finding): boolean => this.applies(finding, newlyKeyed);
    const { problems, warnings } = this.judge(findings.filter(applies));
    if (problems.length > 0) {
      batch.rollBack();
    } else {
      for (const each of findings) (applies(each) ? this.warnings : this.waiting).push(each);
      if (newlyKeyed !== undefined) this.keyed.add(newlyKeyed);
      this.onAdmit?.(batch.services);
    }
    // Only now is the plan settled, and a listener may use the container.
    for (const warning of warnings) this.policy.warn(toProblem(warning));
    if (problems.length === 0) return;
    throw withBrokenGraph(new VerificationError(problems.map(toProblem)), () =>
      draw(servicesWith(batch), { problems, warnings: [...this.warnings, ...warnings] }),
    );
  }

  /** Fills a batch and runs the rules on it. If that throws, the plan stays as it was. */
  private inspect<T>(batch: Batch, fill: (batch: Batch) => T): [T, Finding[]] {
    const findings: Finding[] = [];
    let paths: Paths | undefined;
    let explored = 0;
    const pathTo = (service: Service): Service[] => {
      paths ??= new Paths().explore(batch.services.filter((top) => !batch.edgesTo.has(top)));
      // Left over are the services that only a cycle leads to.
      while (!paths.reaches(service)) paths.explore([batch.services[explored++] ?? service]);
      return paths.to(service);
    };
    const report = (finding: Finding): void => void findings.push(finding);
    try {
      const result = fill(batch);
      this.applyDefault(batch);
      this.traits.extend(batch);
      const inspection = { batch, traits: this.traits, registry: this.registry, pathTo, report };
      for (const rule of [...this.rules, ...optionalRules]) rule(inspection);
      return [result, findings];
    } catch (error) {
      batch.rollBack();
      throw error;
    }
  }
}

/** The services of a plan together with those of a batch that was rolled back. */
const servicesWith = ({ plan, firstId, services }: Batch): Service[] => [
  ...plan.services.slice(0, firstId),
  ...services.filter(({ id }) => id >= 0),
  ...services.filter(({ recipe }) => recipe === 'missing'),
];

function draw(
  services: readonly Service[],
  { problems, warnings }: Verdict,
): Required<BrokenGraph> {
  const ids = assignIds(services);
  const place = (finding: Finding): PlacedProblem => ({
    ...toProblem(finding),
    ids: finding.path.flatMap((service) => ids.get(service) ?? []),
    culprit: ids.get(finding.culprit ?? finding.path.at(-1)!),
    ...(finding.severity === 'hint' && { hint: true }),
  });
  return { ...describe(ids), problems: problems.map(place), warnings: warnings.map(place) };
}
