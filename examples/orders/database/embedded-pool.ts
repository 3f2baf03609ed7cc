import { PGlite } from '@electric-sql/pglite';
import { Pool, type Connection } from './pool.js';

/** PGlite has one connection, so callers take turns. */
export class EmbeddedPool extends Pool {
  private readonly database = new PGlite();
  private lastTurn = Promise.resolve();

  async connect(): Promise<Connection> {
    const previous = this.lastTurn;
    let release!: () => void;
    this.lastTurn = new Promise((resolve) => (release = resolve));
    await previous;
    return {
      query: async <Row>(sql: string, values?: unknown[]) =>
        (await this.database.query<Row>(sql, values)).rows,
      release: () => release(),
    };
  }

  close(): Promise<void> {
    return this.database.close();
  }
}
