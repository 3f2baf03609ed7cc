import { DataSource } from 'typeorm';
import { Team, User } from './entities.js';

export const dataSource = new DataSource({
  type: 'postgres',
  host: '127.0.0.1',
  port: Number(process.env.DATABASE_PORT),
  username: 'postgres',
  entities: [Team, User],
  // PGlite has one session. A request that kept its connection would stop all others.
  poolSize: 1,
  logging: ['query'],
  logger: 'simple-console',
});
