// Tells the rule in `RequestScope` what became of a `Response`. No runtime has an event for that.
import { scopeValue, type ScopeValue } from '@tenon-di/core';
import { shared } from '@tenon-di/core/internal';
import { RequestScope, type Settings } from '@tenon-di/http/portable';
import { hasHiddenType, isKeptAsBytes, withBody } from './buffered.js';
import { Relay } from './relay.js';
import { TIMERS } from './timers.js';

/** The `Request` of the current scope. */
export const REQUEST: ScopeValue<Request> = shared('fetch.REQUEST.v1', () => scopeValue('REQUEST'));

/** However short `graceMs` is, a server has this long to begin reading a body. */
const MIN_UNREAD_MS = 1000;

/** An adapter makes one, runs the handler, gives the response to `send`, and calls `leave` in any case. */
export class FetchScope<R> extends RequestScope<R> {
  /** An adapter that sees how responses are made can tell more of them. */
  isBuffered: (response: Response) => boolean = isKeptAsBytes;
  /** The handler's own response, if that was seen to be a stream. Middleware may drop it, as for a 304. */
  streamed: Response | undefined = undefined;
  private readonly raw: Request;
  /** Set if the body is a stream. */
  private relay: Relay | undefined = undefined;
  /** The response is not the handler's own, so the handler or its stream may be at work, unseen. */
  private isOvertaken = false;
  private ending: 'whole' | 'cut' | undefined = undefined;
  private listeners: ((isWhole: boolean) => void)[] | undefined = undefined;

  /** `request` is the framework's, around `raw`. */
  constructor(settings: Settings<R>, request: R, raw: Request, outer?: RequestScope<R>) {
    super(settings, request, TIMERS);
    this.outer = outer;
    this.raw = raw;
    this.start();
  }

  /** Gives the response to send in the place of `response`. */
  async send(response: Response): Promise<Response> {
    if (isKeptAsBytes(response)) return response;
    // Before the body: once that has been got, Bun forgets the type that it implies.
    const { headers } = response;
    if (isTaken(response)) {
      // It was sent already, by a timeout around the adapter.
      this.isOvertaken = true;
      return response;
    }
    if (!response.body) return response;
    const isCopied = hasHiddenType(response);
    const relay = new Relay((isCopied ? response.clone() : response).body!, this.lease);
    // A length would contradict that header.
    const bytes = headers.has('transfer-encoding') ? undefined : await relay.readAhead();
    if (bytes !== undefined) return isCopied ? response : withBody(bytes, response);
    // A cancel reaches the source only once both copies have had one.
    if (isCopied) response.body.cancel().catch(() => {});

    if (this.raw.method === 'HEAD') this.cut();
    this.relay = relay;
    if (this.ending === 'cut') {
      relay.cancel(undefined);
      return withBody(null, response);
    }
    const stream = relay.passOn({
      onRead: this.cutIfUnread(),
      onEnd: () => this.finish(),
      onBreak: (reason) => this.cut(reason),
    });
    return withBody(stream, response);
  }

  /** Middleware has answered without a body. The handler's stream may still be at work, and is cancelled. */
  drop(streamed: Response): void {
    const body = isTaken(streamed) ? undefined : streamed.body;
    if (body === null) return;
    this.isOvertaken = true;
    void this.lease.enter(() => body?.cancel().catch(() => {}));
  }

  /** The handler has settled. With `mayGoOn`, as after a timeout, code may follow that nothing holds the scope for. */
  leave(mayGoOn = false): void {
    this.stop();
    if (mayGoOn && !this.isHandling) this.isOvertaken = true;
    if (this.relay === undefined) this.finish();
  }

  /** The rest of the response will not be sent. That does nothing once it is over. */
  cut(reason: unknown = new Error('The response was cancelled.')): void {
    if (this.ending !== undefined) return;
    this.announce('cut');
    this.relay?.cancel(reason);
    this.abandon();
  }

  /** Calls back once the response is over: at once, if it already is. */
  onOver(listener: (isWhole: boolean) => void): void {
    if (this.ending === undefined) (this.listeners ??= []).push(listener);
    else listener(this.ending === 'whole');
  }

  /** The request's own signal is costly, so it is followed only for an app that asks for ours. */
  override makeValue(): AbortSignal {
    if (this.ending === undefined) {
      const { signal } = this.raw;
      // On Deno it also aborts after a success, but the response is over by then.
      if (signal.aborted) this.cut();
      else signal.addEventListener('abort', () => this.cut());
    }
    return super.makeValue();
  }

  /** Nobody cancels a body that middleware or a test has dropped. Returns the function to call at a read. */
  private cutIfUnread(): () => void {
    const { graceMs } = this.settings;
    if (graceMs === undefined) return () => {};
    const limit = Math.max(graceMs, MIN_UNREAD_MS);
    const stopTimer = TIMERS.after(limit, () =>
      this.cut(new Error(`The response's body was not read within ${limit} ms. See graceMs.`)),
    );
    this.lease.onEnd(stopTimer);
    return stopTimer;
  }

  /** The app has made all of the response, though its client may have gone. */
  private finish(): void {
    if (this.ending === undefined) this.announce('whole');
    this.complete(!this.isOvertaken);
  }

  private announce(ending: 'whole' | 'cut'): void {
    this.ending = ending;
    this.listeners?.splice(0).forEach((listener) => listener(ending === 'whole'));
  }
}

function isTaken(response: Response): boolean {
  try {
    return response.bodyUsed || response.body?.locked === true;
  } catch {
    // That is how a response of @hono/node-server says so.
    return true;
  }
}

/** The answer to a request that came while the container is being disposed. */
export const refusal = (): Response =>
  new Response('Service Unavailable', {
    status: 503,
    headers: { 'content-type': 'text/plain; charset=utf-8' },
  });
