// Reads the samples of docs/errors.md. Each is a `ts` block, a line that ends in "throws:" or
// "warns:", the message in a `text` block, and a `diff` block that mends the program.
import { blocksIn, readPage } from './manual';

export const ENTRIES = readPage('docs/errors.md')
  .split('\n## ')
  .map((text) => ({ code: text.split('\n')[0], text }))
  .filter(({ code }) => /^[A-Z_]+$/.test(code));

/** The lines of one side of a diff. An empty line belongs to both. */
const sideOf = (diff, other) =>
  diff.replace(new RegExp(`^[${other}].*\n`, 'gm'), '').replace(/^./gm, '');

function mend(program, diff) {
  const [before, ...after] = `\n${program}`.split(`\n${sideOf(diff, '+')}`);
  if (after.length !== 1) throw new Error(`This fits ${after.length} places, not one:\n${diff}`);
  return `${before}\n${sideOf(diff, '-')}${after[0]}`;
}

/** A comment above a program names its compiler, unless that is tsc. */
const COMPILERS = { 'by esbuild': 'esbuild', 'with the plugin': 'plugin' };
const START = /^(?=<!-- compiled )|(?<!-->\n\n)^(?=```ts$)/m;

export const SAMPLES = ENTRIES.flatMap(({ code, text }) =>
  text
    .split(START)
    .slice(1)
    .map((sample, i) => {
      const [[faulty], [message], [diff]] = ['ts', 'text', 'diff'].map((language) =>
        blocksIn(sample, language),
      );
      const [, how] = /^<!-- compiled (.*) -->/.exec(sample) ?? [];
      return {
        name: `${code}-${i + 1}`,
        compiler: how ? COMPILERS[how] : 'tsc',
        faulty,
        mended: mend(faulty, diff),
        finding: { how: / (throws|warns):\n\n```text/.exec(sample)[1], code, message },
      };
    }),
);
