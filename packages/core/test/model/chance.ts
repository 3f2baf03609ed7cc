import fc from 'fast-check';

/** One of the names, or of the `[value, weight]` pairs. It shrinks towards the first. */
export function weighted(weights) {
  const pairs = Array.isArray(weights) ? weights : Object.entries(weights);
  return fc.noBias(
    fc.constantFrom(...pairs.flatMap(([value, weight]) => Array(weight).fill(value))),
  );
}

export const rarely = (oneIn) =>
  weighted([
    [false, oneIn - 1],
    [true, 1],
  ]);
