// Lets an adapter give warnings as the container's own verification does.
import type { Problem } from '../verification/finding.js';
import { VerificationError } from '../verification/verification-error.js';
import { printOnce, type WarningPolicy } from '../verification/warnings.js';
import type { Container } from './container.js';

export const policies = new WeakMap<Container, WarningPolicy>();

export function warnAbout(container: Container, warnings: readonly Problem[]): void {
  // One of another copy of Tenon has no policy here.
  const { strict = false, onWarning = printOnce } = policies.get(container) ?? {};
  if (strict && warnings.length > 0) throw new VerificationError(warnings);
  for (const warning of warnings) onWarning(warning);
}
