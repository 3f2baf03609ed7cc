// A `Response` does not say whether it is buffered, and reading it to find out would cost the
// runtime's fast path. But a context's methods see what each response is made of.
import { isBytes } from '@tenon-di/fetch/internal';
import type { Context } from 'hono';

const ALWAYS_BUFFERED = ['json', 'text', 'html'];
const MAKERS = [...ALWAYS_BUFFERED, 'body', 'newResponse'];

type Maker = (data: unknown, ...rest: unknown[]) => Response | Promise<Response>;

/** Returns a test for whether a response has the body of the last buffered one that `c` made. */
export function rememberBuffered(c: Context): (response: Response) => boolean {
  let last: Response | undefined;
  const remember = (response: Response): Response => (last = response);
  for (const name of MAKERS) {
    const make = (c as unknown as Record<string, Maker>)[name]!;
    const value: Maker = (data, ...rest) => {
      const made = make(data, ...rest);
      if (!ALWAYS_BUFFERED.includes(name) && !isBytes(data)) return made;
      return made instanceof Promise ? made.then(remember) : remember(made);
    };
    // On Hono 5 they are getters, which cannot be assigned.
    Object.defineProperty(c, name, { value, writable: true, configurable: true });
  }
  // To add a header, Hono moves the body to a new response.
  return (response) => response === last || (last !== undefined && hasSameBody(response, last));
}

function hasSameBody(response: Response, other: Response): boolean {
  // Bun forgets a body's implied type if the body is got first.
  void response.headers;
  return response.body === other.body;
}
