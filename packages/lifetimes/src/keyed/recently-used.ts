interface Link<K, V> {
  readonly key: K;
  readonly value: V;
  older: Link<K, V>;
  newer: Link<K, V>;
}

/**
 * A map that knows its least recently used key. A Map's own order would do, but V8 takes the longer
 * to delete and set one key again, the larger the Map: 40 times as long beside 5,000 keys. So the order
 * is a linked list, and removed keys are swept in batches.
 */
export class RecentlyUsed<K, V> {
  size = 0;
  private links = new Map<K, Link<K, V> | undefined>();
  /** Closes the ring: it is newer than the newest, and older than the oldest. */
  private readonly end = {} as Link<K, V>;

  constructor() {
    this.end.older = this.end.newer = this.end;
  }

  get oldestKey(): K {
    return this.end.newer.key;
  }

  get(key: K): V | undefined {
    return this.links.get(key)?.value;
  }

  /** Makes a key the newest. One that is there keeps its value. */
  use(key: K, value: V): void {
    const { end } = this;
    let link = this.links.get(key);
    if (link === undefined) {
      this.links.set(key, (link = { key, value, older: end, newer: end }));
      this.size++;
    } else {
      cut(link);
    }
    link.older = end.older;
    link.newer = end;
    end.older = end.older.newer = link;
  }

  remove(key: K): V | undefined {
    const link = this.links.get(key);
    if (link === undefined) return undefined;
    cut(link);
    this.links.set(key, undefined);
    if (this.links.size > 2 * --this.size) {
      this.links = new Map([...this.links].filter(([, each]) => each !== undefined));
    }
    return link.value;
  }
}

function cut<K, V>({ older, newer }: Link<K, V>): void {
  older.newer = newer;
  newer.older = older;
}
