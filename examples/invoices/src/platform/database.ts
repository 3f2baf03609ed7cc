import { AsyncResource } from 'node:async_hooks';
import { fileURLToPath } from 'node:url';
import type { PgDatabase, PgQueryResultHKT } from 'drizzle-orm/pg-core';
import { token } from 'tenon-di';
import type { Logger } from './logger.js';
import type { Settings } from './settings.js';

/** What runs queries: the database, or a transaction in it. */
export type Client = PgDatabase<PgQueryResultHKT>;

export interface Database {
  readonly client: Client;
  dispose(): Promise<void>;
}
export const Database = token<Database>('Database');

const migrationsFolder = fileURLToPath(new URL('../../../migrations', import.meta.url));

/** Opens PostgreSQL if there is a `DATABASE_URL`, or else PGlite, and migrates it. */
export function openDatabase(
  { DATABASE_URL, PGLITE_DIR }: Settings,
  log: Logger,
): Promise<Database> {
  return DATABASE_URL === undefined ? openPglite(PGLITE_DIR) : openPostgres(DATABASE_URL, log);
}

async function openPglite(folder = 'memory://'): Promise<Database> {
  const { drizzle } = await import('drizzle-orm/pglite');
  const { migrate } = await import('drizzle-orm/pglite/migrator');
  const client = drizzle(folder);
  return migrated({ client, dispose: () => client.$client.close() }, () =>
    migrate(client, { migrationsFolder }),
  );
}

async function openPostgres(connectionString: string, log: Logger): Promise<Database> {
  const { Pool } = await import('pg');
  const { drizzle } = await import('drizzle-orm/node-postgres');
  const { migrate } = await import('drizzle-orm/node-postgres/migrator');
  const pool = new Pool({ connectionString, connectionTimeoutMillis: 10_000 });
  // An 'error' event with no listener ends the process. A connection that is in use fails its query.
  pool.on('connect', (connection) => connection.on('error', () => {}));
  // A socket calls back in the scope of the request that opened it, which this line is not about.
  pool.on(
    'error',
    AsyncResource.bind(({ message }: Error) => log.warn({ reason: message }, 'connection lost')),
  );
  return migrated({ client: drizzle(pool), dispose: () => pool.end() }, async () => {
    const connection = await pool.connect();
    try {
      // Processes that start together take turns. The lock ends with its connection.
      await connection.query("select pg_advisory_lock(hashtext('migrations'))");
      await migrate(drizzle(connection), { migrationsFolder });
    } finally {
      connection.release(true);
    }
  });
}

/** Tenon disposes what a factory returns, so one that fails has to close what it opened. */
async function migrated(database: Database, migrate: () => Promise<void>): Promise<Database> {
  try {
    await migrate();
    return database;
  } catch (error) {
    await database.dispose();
    throw error;
  }
}
