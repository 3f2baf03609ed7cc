// Where shared instances are kept. Each service has a fixed slot: an index in a small array, called a
// page. A cache has only the pages that it has used, so its cost does not depend on what else is
// registered. Closures, async closures and generated code all read and write the same slots.

/** In a slot: there is no instance. Whoever is to make it puts `MAKING` here, and then the instance. */
export const EMPTY = Symbol('empty');
/** In a slot: a synchronous creation is on the stack. An async one puts its `AsyncCreation` there. */
export const MAKING = Symbol('making');

export type Page = [number: number, older: Page | undefined, ...slots: unknown[]];
const FIRST_SLOT = 2;
const PAGE_SIZE = 4;

export interface Slot {
  readonly page: number;
  readonly index: number;
}

/** Gives out the slots of one container. */
export class Slots {
  private pages = 0;
  private readonly newest = new Map<string, Slot>();

  /** Services of one lifetime that are first used together get the same page. */
  next(lifetime: string): Slot {
    const last = this.newest.get(lifetime);
    const slot =
      last !== undefined && last.index < FIRST_SLOT + PAGE_SIZE - 1
        ? { page: last.page, index: last.index + 1 }
        : { page: this.pages++, index: FIRST_SLOT };
    this.newest.set(lifetime, slot);
    return slot;
  }
}

/** The instances of a scope, or those that one resolution shares. */
export interface Cache {
  /** The first pages, as a list from the newest. */
  pages: Page | undefined;
  /** The rest, by number. */
  morePages: Map<number, Page> | undefined;
}

/** Up to this length, walking a list is faster than making and asking a Map. */
const LIST_LIMIT = 16;

export const newCache = (): Cache => ({ pages: undefined, morePages: undefined });

/** Finds a page, or adds it. */
export function pageOf(cache: Cache, number: number): Page {
  let length = 0;
  for (let page = cache.pages; page !== undefined; page = page[1], length++) {
    if (page[0] === number) return page;
  }
  if (length === LIST_LIMIT) return pageInMap(cache, number);
  return (cache.pages = [number, cache.pages, EMPTY, EMPTY, EMPTY, EMPTY]);
}

function pageInMap(cache: Cache, number: number): Page {
  const pages = (cache.morePages ??= new Map<number, Page>());
  // Not the literal above: V8 would learn from these that all pages live long, and put them in old space.
  if (!pages.has(number))
    pages.set(number, [number, undefined, ...new Array<unknown>(PAGE_SIZE).fill(EMPTY)]);
  return pages.get(number)!;
}

export function clearCache(cache: Cache): void {
  cache.pages = cache.morePages = undefined;
}
