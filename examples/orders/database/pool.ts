export interface Connection {
  query<Row>(sql: string, values?: unknown[]): Promise<Row[]>;
  /** Returns the connection to its pool, which drops it if it is `broken`. */
  release(broken?: boolean): void;
}

/** An abstract class is both a type and a key, so its users need no `@Inject`. */
export abstract class Pool {
  abstract connect(): Promise<Connection>;
  abstract close(): Promise<void>;
}
