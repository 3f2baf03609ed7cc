// A cycle through a long chain overflows the stack before it has gone round often enough to be
// counted. So does a constructor's own runaway recursion, and that error is its author's. They
// differ in how much stack was left where Tenon last had a call.

export const isStackOverflow = (error: unknown): boolean =>
  /call stack size|too much recursion/.test(String((error as Error | undefined)?.message));

/** Many arguments give each call one size, whether or not it has been optimised. */
const BALLAST = new Array<undefined>(500).fill(undefined);

/** The stack that is left, in units of its own. */
export function roomLeft(): number {
  let room = 0;
  const descend = (): void => {
    room++;
    Reflect.apply(descend, undefined, BALLAST);
  };
  try {
    descend();
  } catch {
    // That is the end of it.
  }
  return room;
}
