import { shared } from '../keys/shared.js';
import type { Problem, Severity } from './finding.js';
import { VerificationError } from './verification-error.js';

/** Decides what becomes of a container's findings, by their severity. */
export class Policy {
  private readonly strict: boolean;
  private readonly pedantic: boolean;
  private readonly onWarning: (warning: Problem) => void;
  private readonly hinted = new Set<string>();

  constructor({
    strict = false,
    pedantic = false,
    onWarning = printOnce,
  }: { strict?: boolean; pedantic?: boolean; onWarning?: (warning: Problem) => void } = {}) {
    this.strict = strict;
    this.pedantic = pedantic;
    this.onWarning = onWarning;
  }

  refuses(severity: Severity): boolean {
    return this.pedantic || severity === 'problem' || (severity === 'warning' && this.strict);
  }

  warn(warning: Problem): void {
    const { onWarning } = this;
    onWarning(warning);
  }

  /** Gives a hint, once. One that comes up at run time is never refused. */
  hint(hint: Problem): void {
    if (this.hinted.has(hint.message)) return;
    this.hinted.add(hint.message);
    this.warn(hint);
  }

  /** For what verification finds: throws the findings if it refuses them, and else warns of them. */
  apply(severity: Severity, findings: readonly Problem[]): void {
    if (this.refuses(severity) && findings.length > 0) throw new VerificationError(findings);
    for (const finding of findings) this[severity === 'hint' ? 'hint' : 'warn'](finding);
  }
}

/** Shared, because the `tenon` command and the app that it loads may use different copies of Tenon. */
const output = shared('warnings.v1', () => ({ printed: new Set<string>(), isMuted: false }));

function printOnce({ code, message }: Problem): void {
  if (output.isMuted || output.printed.has(message)) return;
  output.printed.add(message);
  console.warn(`Tenon warning ${code}: ${message}`);
}

/** For the `tenon` command, which prints warnings itself. */
export function muteDefaultWarnings(): void {
  output.isMuted = true;
}
