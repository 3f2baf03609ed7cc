import { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Scope } from 'tenon-di';

/** One thing that happened in a request's scope, `ms` after the request came. */
export interface Step {
  request: { number: number; title: string };
  ms: number;
  kind: 'create' | 'dispose' | 'sql' | 'client' | 'handler' | 'failure';
  text: string;
}

/** Emits each `step` to whoever is watching now. It keeps none, and forgets a request with its scope. */
export class Timeline extends EventEmitter<{ step: [Step] }> {
  private readonly requests = new WeakMap<Scope, { request: Step['request']; start: number }>();
  private count = 0;

  /** Puts a request on the timeline, unless it is for the page itself. */
  follow(scope: Scope, { method, url = '' }: IncomingMessage, response: ServerResponse): void {
    if (/^\/(events)?(\?|$)/.test(url)) return;
    const request = { number: ++this.count, title: `${method} ${url.slice(0, 80)}` };
    this.requests.set(scope, { request, start: performance.now() });
    // Ahead of Tenon's listeners, which may go on to dispose the scope.
    response.prependListener('finish', () =>
      this.tell(scope, 'client', `gets ${response.statusCode}`),
    );
    response.prependListener('close', () => {
      if (!response.writableEnded) this.tell(scope, 'client', 'hangs up');
    });
  }

  tell(scope: Scope, kind: Step['kind'], text: string): void {
    const followed = this.requests.get(scope);
    if (followed === undefined) return;
    const ms = Math.round(performance.now() - followed.start);
    this.emit('step', { request: followed.request, ms, kind, text });
  }
}
