import pg from 'pg';
import { Pool, type Connection } from './pool.js';

export class PostgresPool extends Pool {
  private readonly pool: pg.Pool;

  constructor(connectionString: string) {
    super();
    this.pool = new pg.Pool({ connectionString });
    // With no listener, a connection that the server drops would end the process.
    this.pool.on('error', (error) => console.error(`An idle connection failed: ${error.message}`));
    this.pool.on('connect', (client) => client.on('error', () => {}));
  }

  async connect(): Promise<Connection> {
    const client = await this.pool.connect();
    return {
      query: async <Row>(sql: string, values?: unknown[]) =>
        (await client.query(sql, values)).rows as Row[],
      release: (broken) => client.release(broken),
    };
  }

  close(): Promise<void> {
    return this.pool.end();
  }
}
