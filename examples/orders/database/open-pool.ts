import type { Config } from '../config.js';
import { EmbeddedPool } from './embedded-pool.js';
import type { Pool } from './pool.js';
import { PostgresPool } from './postgres-pool.js';

const SCHEMA = [
  `create table if not exists products (
     id text primary key, name text not null, stock integer not null check (stock >= 0))`,
  `create table if not exists orders (
     id serial primary key, product_id text not null references products, quantity integer not null)`,
  `insert into products values ('chisel', 'Mortise chisel', 20), ('dowel', 'Oak dowel', 5000)
     on conflict do nothing`,
];

export async function openPool({ databaseUrl }: Config): Promise<Pool> {
  const pool = databaseUrl === undefined ? new EmbeddedPool() : new PostgresPool(databaseUrl);
  try {
    const connection = await pool.connect();
    try {
      for (const statement of SCHEMA) await connection.query(statement);
    } finally {
      connection.release();
    }
    return pool;
  } catch (error) {
    // Tenon disposes what a factory returns, and this one returns nothing.
    await pool.close();
    throw error;
  }
}

export async function closePool(pool: Pool): Promise<void> {
  await pool.close();
  console.log('Pool closed');
}
