// The first signal starts a shutdown, and a second ends the process. But a library may tidy up at a
// signal, take its listener away and raise the signal again, which is no second one. So one repeat is
// ignored for each listener that has gone.

/** Marks the listeners of any copy of Tenon. */
const OWN = Symbol.for('tenon.signalListener');

const othersOn = (signal: NodeJS.Signals): number =>
  process.listeners(signal).filter((listener) => !(OWN in listener)).length;

export class Signals {
  private readonly listeners = new Map<NodeJS.Signals, () => void>();
  private readonly onFirst: () => void;
  /** How many other listeners there were at the first signal, less those that left and raised it again. */
  private others: number | undefined = undefined;

  constructor(onFirst: () => void) {
    this.onFirst = onFirst;
  }

  add(signal: NodeJS.Signals): void {
    if (this.listeners.has(signal)) return;
    const listener = Object.assign(() => this.receive(signal), { [OWN]: true });
    this.listeners.set(signal, listener);
    // First, so that it counts the others before any has left.
    process.prependListener(signal, listener);
  }

  ignore(except?: NodeJS.Signals): void {
    for (const [signal, listener] of this.listeners) {
      if (signal === except) continue;
      process.off(signal, listener);
      this.listeners.delete(signal);
    }
  }

  private receive(signal: NodeJS.Signals): void {
    if (this.others === undefined) {
      this.others = othersOn(signal);
      this.ignore(this.others > 0 ? signal : undefined);
      this.onFirst();
    } else if (othersOn(signal) < this.others) this.others--;
    else {
      this.ignore();
      if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
    }
  }
}
