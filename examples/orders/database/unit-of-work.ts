import { Injectable } from 'tenon-di';
import { Pool, type Connection } from './pool.js';

/** One transaction for each request. It takes a connection at its first query. */
@Injectable({ lifetime: 'scoped' })
export class UnitOfWork {
  private transaction: Promise<Connection> | undefined;

  constructor(private readonly pool: Pool) {}

  async query<Row>(sql: string, values?: unknown[]): Promise<Row[]> {
    const connection = await (this.transaction ??= this.begin());
    return connection.query<Row>(sql, values);
  }

  commit(): Promise<void> {
    return this.finish('commit');
  }

  /** Tenon calls this when the request is over, however it ended. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.finish('rollback');
  }

  private async begin(): Promise<Connection> {
    let connection: Connection | undefined;
    try {
      connection = await this.pool.connect();
      await connection.query('begin');
      return connection;
    } catch (error) {
      connection?.release(true);
      this.transaction = undefined;
      throw error;
    }
  }

  private async finish(how: 'commit' | 'rollback'): Promise<void> {
    const { transaction } = this;
    if (transaction === undefined) return;
    this.transaction = undefined;
    const connection = await transaction;
    let broken = true;
    try {
      await connection.query(how);
      broken = false;
    } finally {
      connection.release(broken);
    }
  }
}
