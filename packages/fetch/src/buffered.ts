// How to tell a buffered body without reading it, and how to keep what each runtime knows of one.

/** Whether something given to `new Response` has no code behind it that is yet to run. */
export const isBytes = (body: unknown): boolean =>
  body === null ||
  typeof body === 'string' ||
  ArrayBuffer.isView(body) ||
  body instanceof ArrayBuffer ||
  body instanceof Blob;

/**
 * @hono/node-server puts a light class in the place of `Response`, which keeps `[status, body, headers]`
 * under a private symbol, and is sent far faster as long as nobody gets its `body`. If a release
 * moves that, this says no, and the body is read ahead like any other.
 */
export function isKeptAsBytes(response: Response): boolean {
  const kept = response as unknown as Record<symbol, unknown[] | undefined>;
  if (cacheKey === undefined || !(cacheKey in response)) {
    const found = Object.getOwnPropertySymbols(response).find((key) => key.description === 'cache');
    if (found === undefined) return false;
    cacheKey = found;
  }
  return isBytes(kept[cacheKey]?.[1]);
}

let cacheKey: symbol | undefined;

/** Bun gives a string its type only as it sends it, so a new response with the same bytes would have another. */
export const hasHiddenType = ({ headers }: Response): boolean =>
  'Bun' in globalThis && !headers.has('content-type');

export function withBody(
  body: Uint8Array | Blob | ReadableStream | null,
  response: Response,
): Response {
  const { status, statusText, headers } = response;
  // Only the response itself knows, on Workers, whether its body is encoded already. Given that,
  // @hono/node-server would leave its fast path.
  const init = headers.has('content-encoding') ? response : { status, statusText, headers };
  return new Response(body, init);
}
