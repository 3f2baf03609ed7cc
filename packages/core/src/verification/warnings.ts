import { shared } from '../keys/shared.js';
import type { Problem } from './finding.js';

/** What becomes of the findings that a sound program may have. */
export interface WarningPolicy {
  /** Whether they are problems. */
  readonly strict: boolean;
  readonly onWarning: (warning: Problem) => void;
}

/** Shared, because the `tenon` command and the app that it loads may use different copies of Tenon. */
const output = shared('warnings.v1', () => ({ printed: new Set<string>(), isMuted: false }));

export function printOnce({ code, message }: Problem): void {
  if (output.isMuted || output.printed.has(message)) return;
  output.printed.add(message);
  console.warn(`Tenon warning ${code}: ${message}`);
}

/** For the `tenon` command, which prints warnings itself. */
export function muteDefaultWarnings(): void {
  output.isMuted = true;
}
