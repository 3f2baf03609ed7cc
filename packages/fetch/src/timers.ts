import type { Timers } from '@tenon-di/http/portable';

// Taken now, so that a test which fakes the timers later leaves these alone.
const { setTimeout, clearTimeout } = globalThis;

export const TIMERS: Timers = {
  soon: (callback) => void setTimeout(callback, 0),
  after(milliseconds, callback) {
    const timer = setTimeout(callback, milliseconds);
    return () => clearTimeout(timer);
  },
};
