// How far a reply has got. Fastify stops a request only once `reply.sent` is true, and that is not
// until its error handlers and `onSend` hooks are over.
import { finished } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { LIFE, REPLYING, type Holder } from './request.js';

type Method = (this: FastifyReply, ...args: unknown[]) => unknown;
type Watched = Record<'send' | 'callNotFound' | 'then', Method>;

/** The methods of @fastify/view and @fastify/static. They call `send` only once they have read a file. */
const LATE_SENDERS = ['view', 'render', 'sendFile', 'download'];

const realSent = (reply: FastifyReply): boolean =>
  Reflect.get(Object.getPrototypeOf(reply) as FastifyReply, 'sent', reply);

export class Replying {
  readonly reply: FastifyReply;
  /** Tenon has made something of this request wait, so the reply may be later than it would be. */
  hasWaited = false;
  /** Grows with each call of `send` or `callNotFound`, and each stream that is piped to the response. */
  starts = 0;
  /** The reply has begun, and waits for the dependencies of an error handler or a hook. */
  isHeldUp = false;
  /** False if the one that waits is an app's wrapper, which may go on and send the reply itself. */
  private isFastifyWaiting = false;
  private heldStatus = 0;
  private heldHeaders: ReturnType<FastifyReply['getHeaders']> | undefined = undefined;
  private isSending = false;
  readonly original: Watched;

  constructor(reply: FastifyReply) {
    const watched = reply as unknown as Watched;
    this.reply = reply;
    this.original = { send: watched.send, callNotFound: watched.callNotFound, then: watched.then };
    watched.send = send;
    watched.callNotFound = callNotFound;
    watched.then = parkingThen as Method;
    reply.raw.on('pipe', () => this.starts++);
  }

  /** Fastify's own `reply.sent`, whatever `holdUp` shows. */
  get isSent(): boolean {
    const { reply } = this;
    return this.isHeldUp ? realSent(reply) : reply.sent;
  }

  /** As `starts`, and also when the raw response is written to. */
  get progress(): number {
    return this.starts + Number(this.reply.raw.headersSent === true) + Number(this.isSent);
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
    if (this.isHeldUp && this.isFastifyWaiting) return this.undoSecondReply();
    this.isHeldUp = false;
    this.starts++;
    this.isSending = isSending;
  }

  /** Fastify is about to refuse it, and its status and headers must not go out with the first. */
  private undoSecondReply(): void {
    const { reply } = this;
    reply.raw.statusCode = this.heldStatus;
    for (const name of Object.keys(reply.getHeaders())) reply.removeHeader(name);
    reply.headers(this.heldHeaders!);
  }

  /** Calls back once the reply is sent. If the client leaves first, only an error is passed on. */
  whenSent(callback: () => void, isError: boolean): void {
    if (this.isSent) callback();
    else finished(this.reply.raw, () => (this.isSent || isError) && callback());
  }

  /**
   * Without Tenon the reply might have gone out by now. So until `ready` settles it says that it is sent,
   * which an app tests after a guard and which makes Fastify refuse a second, and a denial keeps its status.
   */
  holdUp(ready: Promise<unknown>, isFastifyWaiting: boolean): void {
    const { reply } = this;
    Object.defineProperty(reply, 'sent', {
      get: () => this.isHeldUp || realSent(reply),
      configurable: true,
    });
    this.isHeldUp = true;
    this.heldStatus = reply.statusCode;
    const headers = (this.heldHeaders = reply.getHeaders());
    // A copy, since Fastify adds a cookie to the array that it has.
    if (Array.isArray(headers['set-cookie'])) headers['set-cookie'] = [...headers['set-cookie']];
    this.isFastifyWaiting = isFastifyWaiting;
    const release = (): void => {
      if (this.isHeldUp && this.heldStatus >= 300) reply.raw.statusCode = this.heldStatus;
      this.isHeldUp = false;
    };
    ready.then(release, release);
  }

  /** Runs a hook that has no `done` to withhold. If it calls a late sender or drops the connection, that counts as a reply. */
  watchDuring(run: () => unknown): unknown {
    const { reply } = this;
    const { socket } = reply.request.raw;
    const isDropped = (): boolean => socket?.destroyed === true || socket?.writableEnded === true;
    const wasDropped = isDropped();
    const methods = reply as unknown as Record<string, Method | undefined>;
    let isRunning = true;
    for (const name of LATE_SENDERS) {
      const method = methods[name];
      if (typeof method === 'function')
        methods[name] = (...args) => (isRunning && this.starts++, method.apply(reply, args));
    }
    try {
      return run();
    } finally {
      isRunning = false;
      if (isDropped() && !wasDropped) this.starts++;
    }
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
  // It waits for the real end, also of a reply that is held up.
  const replying = replyingOf(this.request);
  const { isHeldUp, original } = replying;
  replying.isHeldUp = false;
  original.then.call(this, resuming(fulfilled), rejected && resuming(rejected));
  replying.isHeldUp ||= isHeldUp;
}

export const replyingOf = (request: object): Replying =>
  (request as { [REPLYING]: Replying })[REPLYING];
