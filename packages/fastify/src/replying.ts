// How far a reply has got. Fastify stops a request only once `reply.sent` is true, and that is not
// until its error handlers and `onSend` hooks are over.
import { finished } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { LIFE, REPLYING, type Holder } from './request.js';

type Method = (this: FastifyReply, ...args: unknown[]) => unknown;
type Watched = Record<'send' | 'callNotFound' | 'then', Method>;

export class Replying {
  readonly reply: FastifyReply;
  /** Tenon has made something of this request wait, so the reply may be later than it would be. */
  hasWaited = false;
  private calls = 0;
  private isSending = false;
  readonly original: Watched;

  constructor(reply: FastifyReply) {
    const watched = reply as unknown as Watched;
    this.reply = reply;
    this.original = { send: watched.send, callNotFound: watched.callNotFound, then: watched.then };
    watched.send = send;
    watched.callNotFound = callNotFound;
    watched.then = parkingThen as Method;
  }

  /** Grows with each call of `send` or `callNotFound`, and each stream that is piped to the response. */
  get starts(): number {
    return this.calls + this.reply.raw.listenerCount('unpipe');
  }

  /** As `starts`, and also when the raw response is written to. */
  get progress(): number {
    return this.starts + Number(this.reply.raw.headersSent === true) + Number(this.reply.sent);
  }

  /** Without Tenon the reply might have been sent by now, so no guard or handler may start. */
  get isStopped(): boolean {
    return this.hasWaited && this.isSending;
  }

  is(value: unknown): boolean {
    return value === this.reply;
  }

  /** `isSending` is false for a move to the not-found handler, which has yet to run. */
  begin(isSending: boolean): void {
    this.calls++;
    this.isSending = isSending;
  }

  /** Calls back once the reply is sent. If the client leaves first, only an error is passed on. */
  whenSent(callback: () => void, isError: boolean): void {
    if (this.reply.sent) callback();
    else finished(this.reply.raw, () => (this.reply.sent || isError) && callback());
  }
}

function send(this: FastifyReply, ...args: unknown[]): unknown {
  const replying = replyingOf(this.request);
  replying.begin(true);
  return replying.original.send.apply(this, args);
}

function callNotFound(this: FastifyReply): unknown {
  const replying = replyingOf(this.request);
  replying.begin(false);
  return replying.original.callNotFound.call(this);
}

/** A handler that returns or awaits its reply never goes on after a disconnect. */
function parkingThen(this: FastifyReply, fulfilled: Method, rejected?: Method): void {
  const current = (this.request as Holder)[LIFE]!;
  const resuming =
    (callback: Method) =>
    (...args: unknown[]): void => {
      current.park(-1);
      callback.apply(this, args);
    };
  current.park(1);
  const { then } = replyingOf(this.request).original;
  then.call(this, resuming(fulfilled), rejected && resuming(rejected));
}

export const replyingOf = (request: object): Replying =>
  (request as { [REPLYING]: Replying })[REPLYING];
