// Tells whose code keeps the thread busy, also after an `await`, and who has to wait for that.
import { createHook, executionAsyncResource } from 'node:async_hooks';

/** A stretch of time in which only one run's code ran. */
export interface Stall<Run> {
  readonly by: Run;
  readonly start: number;
  end: number;
}

/** Shorter stalls and pauses are noise. */
const NOISE_MS = 2;

export class Thread<Run extends object> {
  /** Whose code is running. A run that has ended still answers for the work that it left running. */
  current: Run | undefined;
  /** By run: the stalls of others, right after which its code went on. */
  readonly heldUp = new Map<Run, Stall<Run>[]>();
  private readonly owners = new WeakMap<object, Run>();
  /** The runs that have not ended, with when each last ran. */
  private readonly lastRan = new Map<Run, number>();
  private since = 0;
  /** Grows while one run goes on with hardly a pause, as in a loop that awaits. */
  private stretch: Stall<Run> | undefined;
  /** The latest stalls that followed one another. */
  private jam: Stall<Run>[] = [];
  private readonly hook = createHook({
    init: (_id, _type, _trigger, resource: object) => {
      if (this.current) this.owners.set(resource, this.current);
    },
    before: () => this.switchTo(this.owners.get(executionAsyncResource())),
    after: () => this.switchTo(undefined),
  });

  /** The result is to be called when the run has ended. */
  begin(run: Run): () => void {
    const outer = this.current;
    this.hook.enable();
    this.lastRan.set(run, performance.now());
    this.switchTo(run);
    return () => {
      this.switchTo(this.current === run ? outer : this.current);
      this.lastRan.delete(run);
    };
  }

  /** Whose code is running, or else ran last: a loop that awaits may be caught between two turns. */
  get latest(): Run | undefined {
    return this.current ?? this.stretch?.by;
  }

  stop(): void {
    this.hook.disable();
  }

  private switchTo(next: Run | undefined): void {
    const now = performance.now();
    if (this.current) this.noteWork(this.current, now);
    this.current = next;
    this.since = now;
    if (next && this.lastRan.has(next)) this.noteWait(next, now);
  }

  private noteWork(by: Run, end: number): void {
    const { since } = this;
    if (this.stretch?.by === by && since - this.stretch.end < NOISE_MS) this.stretch.end = end;
    else this.stretch = { by, start: since, end };
    if (this.lastRan.has(by)) this.lastRan.set(by, end);
    const { stretch } = this;
    if (end - stretch.start < NOISE_MS || this.jam.at(-1) === stretch) return;
    if (!this.isJustAfterJam(stretch.start)) this.jam = [];
    this.jam.push(stretch);
  }

  private noteWait(run: Run, now: number): void {
    if (!this.isJustAfterJam(now)) return;
    const lastRan = this.lastRan.get(run)!;
    for (let i = this.jam.length - 1; i >= 0 && this.jam[i]!.start >= lastRan; i--) {
      if (!this.heldUp.has(run)) this.heldUp.set(run, []);
      this.heldUp.get(run)!.push(this.jam[i]!);
    }
  }

  private isJustAfterJam(time: number): boolean {
    const last = this.jam.at(-1);
    return last !== undefined && time - last.end < (last.end - this.jam[0]!.start) / 4;
  }
}
