import { normalize } from 'node:path';
import type { HostFiles } from '../transform/values.js';

/** `resolve` is the host's own. It may reject for a specifier that it does not know. */
export async function askHost(
  specifiers: readonly string[],
  resolve: (specifier: string) => Promise<string | false | undefined>,
): Promise<HostFiles> {
  const answers = specifiers.map(async (specifier) => {
    const file = await resolve(specifier).catch(() => undefined);
    return [specifier, file ? normalize(file.replace(/\?.*/, '')) : undefined] as const;
  });
  return new Map(await Promise.all(answers));
}
