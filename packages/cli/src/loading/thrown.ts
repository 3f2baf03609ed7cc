// What users' code threw, and where.
import { isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';

const MAX_FRAMES = 6;
const MAX_ERRORS = 10;
const FRAME = /^\s+at (?:async )?(?:(.*?) \()?((?:file:|\/|[A-Za-z]:\\|\\\\).*?)(:\d+:\d+)\)?$/;

export interface Frame {
  readonly file: string;
  /** As in `src/config.ts:3:14`. */
  readonly place: string;
  readonly caller: string | undefined;
}

/** Relative to the working directory, if it is inside that. */
export function shortPath(path: string): string {
  const short = relative(process.cwd(), path);
  return short.startsWith('..') || isAbsolute(short) ? path : short;
}

const toPath = (file: string): string => (file.startsWith('file:') ? fileURLToPath(file) : file);

const isTenons = (file: string): boolean =>
  file.startsWith(__dirname + sep) || file.includes(`${sep}node_modules${sep}tenon-di${sep}`);

/** Without those of Node and of Tenon. */
export const framesOf = ({ stack }: { stack?: unknown }): Frame[] =>
  String(stack)
    .split('\n')
    .flatMap((line) => {
      const [, caller, source, position] = FRAME.exec(line) ?? [];
      const file = source && toPath(source);
      return !file || isTenons(file) ? [] : { file, caller, place: shortPath(file) + position };
    });

export const linesOfFrames = (error: { stack?: unknown }): string[] =>
  framesOf(error)
    .slice(0, MAX_FRAMES)
    .map(({ caller, place }) => `  at ${caller ? `${caller} (${place})` : place}`);

const isError = (value: unknown): value is Error =>
  value instanceof Error || typeof (value as Partial<Error> | null)?.stack === 'string';

export const describeError = (error: unknown): string =>
  isError(error)
    ? `${error.name}: ${error.message}`
    : typeof error === 'string'
      ? error
      : inspect(error, { breakLength: Infinity });

/** The error with its place, and then each of its causes with theirs. */
export function explainError(thrown: unknown): string {
  const errors = new Set([thrown]);
  const parts: string[] = [];
  for (const error of errors) {
    if (parts.length === MAX_ERRORS) break;
    parts.push([describeError(error), ...(isError(error) ? placeOf(error) : [])].join('\n'));
    if (!isError(error)) continue;
    if (error.cause !== undefined) errors.add(error.cause);
    if (error instanceof AggregateError) for (const each of error.errors) errors.add(each);
  }
  return parts.join('\nCaused by ');
}

/** The frames of a syntax error are those of the parser; Node puts the file above them. */
function placeOf(error: Error): string[] {
  // Core adds this line to the stack of what a service throws.
  const service = /^ {2}( {2}while Tenon was .*)/m.exec(error.stack ?? '')?.slice(1) ?? [];
  const frames = [...linesOfFrames(error), ...service];
  if (error.name !== 'SyntaxError') return frames;
  try {
    // For an ES module, it does that only as the error leaves a script.
    runInNewContext('throw error', { error });
  } catch {
    // It is the same error.
  }
  const [, file, line] = /^((?:file:|\/|[A-Za-z]:\\).*)(:\d+)\n/.exec(error.stack ?? '') ?? [];
  return [...(file ? [`  at ${shortPath(toPath(file))}${line}`] : []), ...frames];
}
