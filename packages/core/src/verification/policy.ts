import { shared } from '../keys/shared.js';
import type { Problem, Severity } from './finding.js';
import { VerificationError } from './verification-error.js';

/** Decides what becomes of a container's findings, by their severity. */
export class Policy {
  private readonly strict: boolean;
  private readonly onWarning: (warning: Problem) => void;
  private readonly hinted = new Set<string>();

  constructor({
    strict = false,
    onWarning = printOnce,
  }: { strict?: boolean; onWarning?: (warning: Problem) => void } = {}) {
    this.strict = strict;
    this.onWarning = onWarning;
  }

  refuses(severity: Severity): boolean {
    return severity === 'problem' || (severity === 'warning' && this.strict);
  }

  warn(warning: Problem): void {
    const { onWarning } = this;
    onWarning(warning);
  }

  /** Throws findings that it refuses, and warns of others. Each hint is given once. */
  apply(severity: Severity, findings: readonly Problem[]): void {
    if (this.refuses(severity) && findings.length > 0) throw new VerificationError(findings);
    for (const finding of findings) {
      if (this.hinted.has(finding.message)) continue;
      if (severity === 'hint') this.hinted.add(finding.message);
      this.warn(finding);
    }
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
