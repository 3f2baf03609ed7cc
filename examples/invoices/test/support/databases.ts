// An empty database of each kind, as the variables that lead the service to it.
import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';

export interface TestDatabase extends AsyncDisposable {
  env: NodeJS.ProcessEnv;
}

const server = process.env.TEST_DATABASE_URL;

export async function onServer(statement: string): Promise<void> {
  const client = new pg.Client(server);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

async function createPglite(): Promise<TestDatabase> {
  const folder = await mkdtemp(join(tmpdir(), 'invoices-'));
  return {
    env: { PGLITE_DIR: folder },
    [Symbol.asyncDispose]: () => rm(folder, { recursive: true }),
  };
}

async function createPostgres(): Promise<TestDatabase> {
  const name = `invoices_${randomUUID().replaceAll('-', '')}`;
  await onServer(`create database ${name}`);
  return {
    env: { DATABASE_URL: Object.assign(new URL(server!), { pathname: name }).href },
    [Symbol.asyncDispose]: () => onServer(`drop database ${name} with (force)`),
  };
}

export const PGLITE = { name: 'PGlite', create: createPglite, skip: false };
export const POSTGRES = {
  name: 'PostgreSQL',
  create: createPostgres,
  skip: !server && 'TEST_DATABASE_URL is not set',
};
export const DATABASES = [PGLITE, POSTGRES];
