import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Problem } from '@tenon-di/core';
import { listProblems } from '@tenon-di/core/internal';

/** A mistake in how the command was called, or in what it was given. It exits with 2. */
export class UsageError extends Error {}

/** Names come from users' code, and must not steer the terminal. */
export const printable = (text: string): string =>
  text.replace(
    /(?!\n)\p{Cc}/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );

const style =
  (code: number) =>
  (text: string): string =>
    process.stdout.isTTY && process.stdout.hasColors() ? `\x1b[${code}m${text}\x1b[0m` : text;

export const [bold, dim, red, green, yellow] = [
  style(1),
  style(2),
  style(31),
  style(32),
  style(33),
];

export interface Outcome {
  readonly output: string;
  readonly exitCode: number;
}

/** A finding of the graph, or one with a code that only the command has. */
export interface Reported extends Omit<Problem, 'code'> {
  readonly code: Problem['code'] | 'IMPORT_CYCLE' | 'LOAD_FAILED' | 'OTHER_FILE';
  readonly hint?: true | undefined;
}

export const listFindings = (findings: readonly Reported[], noun: 'problem' | 'warning'): string =>
  printable(listProblems(findings as readonly Problem[], noun))
    .replace(/(?<=^\d+\) )[A-Z_]+/gm, noun === 'problem' ? red : yellow)
    .replace(/(?<=^ +)Fix:/gm, bold);

/** For `--out`. */
export function writeOut(out: string, output: string): void {
  try {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, `${output}\n`);
  } catch (error) {
    throw new UsageError(`Cannot write ${out}: ${(error as Error).message}`);
  }
}
