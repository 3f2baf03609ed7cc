import { setImmediate, setTimeout as sleep } from 'node:timers/promises';

export { sleep };

/** Lets promises and immediates that are due run. */
export const settle = async () => {
  await setImmediate();
  await setImmediate();
};

/** A promise that the test settles. */
export function gate() {
  let open, fail;
  const promise = new Promise((resolve, reject) => ([open, fail] = [resolve, reject]));
  return Object.assign(promise, { open, fail });
}

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

export const problemsOf = (builder) => thrownBy(() => builder.build()).problems;

export function warningsOf(builder) {
  const warnings = [];
  builder.build({ onWarning: (warning) => warnings.push(warning) });
  return warnings;
}

/** Gives a class the description that the compiler plugin would. */
export const compiledAs = (type, description) =>
  Object.assign(type, { [Symbol.for('tenon.compiled.v1')]: () => description });

/** Each problem as `CODE A > B`. */
export const faultsOf = (builder) =>
  problemsOf(builder).map(({ code, path }) => `${code} ${path.join(' > ')}`);

/** Options for a factory whose instance logs its disposal. */
export const logged = (log, name, lifetime, deps = []) => ({
  lifetime,
  deps,
  useFactory: (...args) => ({ name, args, dispose: () => void log.push(name) }),
});

export async function until(condition, what = String(condition)) {
  for (const deadline = Date.now() + 30_000; !(await condition()); await sleep(2)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for: ${what}`);
  }
}
