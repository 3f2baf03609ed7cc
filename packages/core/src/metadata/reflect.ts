// The Reflect metadata API, which compilers write types to and which several packages provide.
import * as polyfill from 'reflect-metadata/no-conflict';

type Read = (key: string, target: object, property?: string | symbol) => unknown;
const api = Reflect as {
  getOwnMetadata?: Read;
  hasOwnMetadata?: Read;
  defineMetadata?: (key: unknown, value: unknown, target: object) => void;
  getOwnMetadataKeys?: (target: object) => unknown[];
};

// The main entry of reflect-metadata would replace a polyfill that is there, and break some.
if (api.getOwnMetadata === undefined) {
  for (const [name, value] of Object.entries(polyfill)) {
    if (typeof value === 'function')
      Object.defineProperty(Reflect, name, { value, configurable: true, writable: true });
  }
}

const { getOwnMetadata: readFirst, getOwnMetadataKeys: listFirst } = api;

/** A polyfill that is loaded later may start a store of its own. */
export const ownMetadata: Read = (key, target, property) =>
  readFirst!(key, target, property) ?? api.getOwnMetadata!(key, target, property);

export const hasOwnMetadata: Read = (key, target, property) =>
  api.hasOwnMetadata?.(key, target, property);

export const emittedParametersOf = (
  target: object,
  property?: string | symbol,
): unknown[] | undefined =>
  ownMetadata('design:paramtypes', target, property) as unknown[] | undefined;

export function copyMetadata(from: object, to: object): void {
  for (const key of api.getOwnMetadataKeys?.(from) ?? [])
    api.defineMetadata!(key, ownMetadata(key as string, from), to);
}

/** `undefined` if they cannot be listed: not each polyfill can, and a later one may have its own store. */
export function listedKeysOf(type: object): unknown[] | undefined {
  const keys = listFirst?.(type);
  return keys?.length || api.getOwnMetadata === readFirst ? keys : undefined;
}
