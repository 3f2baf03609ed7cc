import fc from 'fast-check';
import { weighted } from './chance';

export const steps = fc.array(
  fc.record({
    action: weighted({
      resolve: 8,
      resolveAsync: 6,
      call: 2,
      callAsync: 2,
      use: 11,
      open: 3,
      openNamed: 1,
      openKeyed: 3,
      evict: 2,
      expire: 2,
      start: 1,
      hold: 2,
      release: 2,
      dispose: 2,
      tick: 4,
    }),
    on: fc.nat(100),
    what: fc.nat(100),
  }),
  { minLength: 10, maxLength: 50, size: 'max' },
);
