import { Batch } from '../plan/batch.js';
import { assignIds, describe } from '../plan/description.js';
import { Paths } from '../plan/paths.js';
import { Plan, type Service } from '../plan/plan.js';
import { Traits } from '../plan/traits.js';
import { toProblem, type Finding, type Rule } from './finding.js';
import { asyncBehindSync } from './rules/async-behind-sync.js';
import { captive } from './rules/captive.js';
import { circular } from './rules/circular.js';
import { duplicate } from './rules/duplicate.js';
import { malformed } from './rules/malformed.js';
import { metadataGaps } from './rules/metadata-gaps.js';
import { missing } from './rules/missing.js';
import { absentScope, unsuppliedValue } from './rules/out-of-reach.js';
import { pileUp } from './rules/pile-up.js';
import { secondInstance } from './rules/second-instance.js';
import { tooDeep } from './rules/too-deep.js';
import { VerificationError, withBrokenGraph } from './verification-error.js';

/** Keeps a plan sound: services join it only as a batch that passes every rule. */
export class Verifier {
  readonly plan = new Plan();
  readonly traits = new Traits();
  private readonly rules: Rule[] = [
    missing,
    circular,
    captive(),
    metadataGaps,
    duplicate,
    secondInstance(),
    tooDeep(),
    asyncBehindSync,
    pileUp(),
    unsuppliedValue(),
    absentScope(),
    malformed,
  ];

  /** Returns what `fill` returns, or throws and leaves the plan as it was. */
  admit<T>(fill: (batch: Batch) => T): T {
    const batch = new Batch(this.plan);
    try {
      const result = fill(batch);
      const findings = this.inspect(batch);
      if (findings.length > 0) throw refuse(batch, findings);
      return result;
    } catch (error) {
      batch.rollBack();
      throw error;
    }
  }

  private inspect(batch: Batch): Finding[] {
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
    this.traits.extend(batch);
    for (const rule of this.rules) rule({ batch, traits: this.traits, pathTo, report });
    return findings;
  }
}

function refuse(batch: Batch, findings: readonly Finding[]): VerificationError {
  const problems = findings.map(toProblem);
  return withBrokenGraph(new VerificationError(problems), () => {
    // The batch has been rolled back by now.
    const ids = assignIds([
      ...batch.plan.services.slice(0, batch.firstId),
      ...batch.services.filter(({ id }) => id >= 0),
      ...batch.services.filter(({ recipe }) => recipe === 'missing'),
    ]);
    return {
      ...describe(ids),
      problems: findings.map(({ path, culprit = path.at(-1)! }, i) => ({
        ...problems[i]!,
        ids: path.flatMap((service) => ids.get(service) ?? []),
        culprit: ids.get(culprit),
      })),
    };
  });
}
