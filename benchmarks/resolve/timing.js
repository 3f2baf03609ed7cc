/** Results go here, so that the optimiser cannot leave their construction out. */
const sink = (globalThis.sink = new Array(64).fill(null));

export function loop(operation, count) {
  for (let i = 0; i < count; i++) sink[i & 63] = operation();
}
let kept = 0;
const keep = (result) => (sink[kept++ & 63] = result);
export async function awaitingLoop(serve, count) {
  for (kept = 0; kept < count;) await serve(keep);
}

/**
 * Nanoseconds for each operation, in the fastest of 30 batches of 20 ms or more, which is long
 * enough to include garbage collections. Other users of the machine can only make a batch slower.
 */
export async function fastest(run, operation) {
  const samples = [];
  for (let count = 100; samples.length < 30;) {
    const start = performance.now();
    await run(operation, count);
    const elapsed = performance.now() - start;
    if (elapsed < 20) count *= 2;
    else samples.push((elapsed * 1e6) / count);
  }
  return Math.min(...samples);
}
