// Checks what `observe` is told against what the services' own code does.
import { keyInId, lifetimeNameOf } from './registrations';

/** One run of a service's own code. */
class Span {
  /** What the observer was told before it. */
  event;
  outcome;
  ends = 0;

  /** Runs the last of that code. */
  finishWith(code) {
    const succeed = () => void (this.outcome = { failed: false, error: undefined });
    const fail = (error) => void (this.outcome = { failed: true, error });
    try {
      const result = code();
      if (result instanceof Promise) result.then(succeed, fail);
      else succeed();
      return result;
    } catch (error) {
      fail(error);
      throw error;
    }
  }
}

export class Watcher {
  isOn = false;
  spans = [];
  /** The span that was announced, until its code begins. */
  next;

  constructor(readonly world) {}

  /** Returns the `observe` option. */
  start() {
    const { world } = this;
    this.isOn = true;
    return (event) => {
      const what = `${event.type} ${event.service}`;
      world.check(this.next === undefined, `no code ran for the event before ${what}`);
      const span = (this.next = Object.assign(new Span(), { event }));
      this.spans.push(span);
      return ({ failed, error }) => {
        span.ends++;
        world.note(`observed ${failed ? 'failure to ' : ''}${event.type}`);
        world.check(
          span.outcome?.failed === failed && span.outcome.error === error,
          `${what} ended early, or with another outcome`,
        );
      };
    };
  }

  /** A node's code begins. */
  enter(type, key) {
    const span = this.next ?? new Span();
    this.next = undefined;
    const { event } = span;
    const isAnnounced =
      event?.type === type &&
      keyInId(event.service) === key &&
      event.lifetime === lifetimeNameOf(this.world.graph[key]);
    if (this.isOn) this.world.check(isAnnounced, `${type} n${key} came after ${event?.service}`);
    return span;
  }

  finish() {
    const { world } = this;
    if (!this.isOn) return;
    for (const { event, ends } of this.spans)
      world.check(ends === 1, `${event.type} ${event.service} ended ${ends} times`);
    for (const { key, place, spans } of world.made) {
      const owner = place?.scope ?? spans[0].event?.scope;
      const isOwner = spans.every(({ event }) => event?.scope === owner);
      world.check(isOwner, `n${key} was observed in a scope that does not own it`);
    }
  }
}
