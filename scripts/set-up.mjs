// Installs and builds what a command needs, as far as that has not been done.
// usage: node scripts/set-up.mjs [all | example | package | tools]
import { BUNDLED, ROOT } from './build/layout.mjs';
import { buildInCopy, isDependency } from './set-up/in-copy.mjs';
import { compiledExample, compiler, exampleOnly, examples, tenon } from './set-up/builds.mjs';
import { everything, install, isInstalled } from './set-up/install.mjs';
import { stampOf } from './set-up/stamps.mjs';

process.chdir(ROOT);
const PACKAGES = [...BUNDLED, 'bundle'].map((name) => `packages/${name}`);
const RUN_TIME = PACKAGES.filter((folder) => !/\/(cli|bundle)$/.test(folder));

const isCurrent = ({ name, reads, writes }) => stampOf(name, reads, writes).isCurrent;

const GOALS = {
  all: () => [everything(), [...tenon, compiler, examples, compiledExample]],
  example: () =>
    tenon.every(isCurrent)
      ? [[...PACKAGES, 'examples/libraries'], [examples]]
      : [[...RUN_TIME, 'examples/libraries'], [exampleOnly]],
  // After a full install, the compiler is ready to be packed too.
  package: () => [PACKAGES, isInstalled(everything()) ? [...tenon, compiler] : tenon],
  tools: () => [everything(), []],
};

/** One line for each step, on stderr, since `npm pack` has its result on stdout. */
async function step(title, work) {
  const start = performance.now();
  process.stderr.write(`${title} ... `);
  try {
    await work();
  } catch (error) {
    // The message of a child process's error has its stderr.
    console.error(`failed\n\n${error.stdout ?? ''}${error.message}`.trimEnd());
    console.error('\nMend that, and run the command again.');
    process.exit(1);
  }
  console.error(`${((performance.now() - start) / 1000).toFixed(1)} s`);
}

const [goal = 'all'] = process.argv.slice(2);
if (!Object.hasOwn(GOALS, goal)) {
  console.error(`'${goal}' is not a goal. Use ${Object.keys(GOALS).join(', ')}.`);
  process.exit(2);
}
if (goal === 'package' && isDependency) {
  await step('Building tenon-di', buildInCopy);
  process.exit();
}
const [workspaces, builds] = GOALS[goal]();

if (!isInstalled(workspaces)) await step('Installing dependencies', () => install(workspaces));
for (const { name, reads, writes, run } of builds) {
  const stamp = stampOf(name, reads, writes);
  if (stamp.isCurrent) continue;
  await step(`Building ${name}`, run);
  stamp.save();
}
