// Without Tenon, an error handler that waits for its dependencies might have answered already. So code
// that goes on after `next(error)` must not answer with a success in its place.
import type { ServerResponse } from 'node:http';

type Writer = (this: ServerResponse, ...args: unknown[]) => unknown;

/** Drops what is written with a status below 400, and its headers, until `ready` settles. */
export function holdResponse(response: ServerResponse, ready: Promise<unknown>): void {
  const { statusCode } = response;
  const headers = response.getHeaders();
  let [isHeld, hasDropped] = [true, false];

  const writers = response as unknown as Record<string, Writer>;
  for (const name of ['writeHead', 'write', 'end']) {
    const write = writers[name]!;
    writers[name] = function (...args) {
      const status = name === 'writeHead' ? (args[0] as number) : this.statusCode;
      if (!isHeld || this.headersSent || status >= 400) return write.apply(this, args);
      hasDropped = true;
      return name === 'write' || this;
    };
  }

  const release = (): void => {
    isHeld = false;
    if (!hasDropped || response.headersSent) return;
    response.statusCode = statusCode;
    for (const name of response.getHeaderNames()) {
      if (headers[name] === undefined) response.removeHeader(name);
      else response.setHeader(name, headers[name]);
    }
  };
  ready.then(release, release);
}
