/**
 * What a request's code is part of: making the response (`handling`), sending it, or what follows
 * its end (`closing`).
 */
export type Stage = 'handling' | 'sending' | 'closing';

/**
 * Whether any of a request's code is running. Code that waits for the response itself is parked:
 * after a disconnect it never goes on. A wait does not tell whose it is, and wrappers count the
 * same code again, so each wait is taken to account for one whole stage.
 */
export class Activity {
  private handling = 0;
  private sending = 0;
  private closing = 0;
  private parked = 0;
  private parkedWhileClosing = false;

  count(stage: Stage, change: 1 | -1): void {
    if (stage === 'handling') this.handling += change;
    else if (stage === 'sending') this.sending += change;
    else if ((this.closing += change) === 0) this.parkedWhileClosing = false;
  }

  park(change: 1 | -1): void {
    this.parked += change;
    if (change === 1 && this.closing > 0) this.parkedWhileClosing = true;
  }

  get isHandling(): boolean {
    return this.handling > 0 && this.parked === 0;
  }

  get state(): 'busy' | 'idle' | 'probably idle' {
    // The response waits for its sending, which therefore cannot wait for the response.
    if (this.sending > 0) return 'busy';
    if (this.closing === 0) return this.isHandling ? 'busy' : 'idle';
    const stages = this.handling > 0 ? 2 : 1;
    return this.parkedWhileClosing && this.parked >= stages ? 'probably idle' : 'busy';
  }
}
