// Serves an empty PGlite database to Postgres clients, on the loopback port that it is given.
import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';

const db = await PGlite.create();
await db.exec(
  'create table teams (name text primary key); create table users (like teams including all)',
);
const port = Number(process.argv[2]);
await new PGLiteSocketServer({ db, host: '127.0.0.1', port, maxConnections: 2 }).start();
