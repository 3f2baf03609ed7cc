import type { ContainerBuilder } from 'tenon-di';
import { Bus } from './bus.js';
import { Database, openDatabase } from './database.js';
import { Logger, logging } from './logger.js';
import { Scheduler } from './scheduler.js';
import { Settings } from './settings.js';
import { Transactions } from './transactions.js';

/** The database is private, so no repository can query around the caller's transaction. */
export function platform(builder: ContainerBuilder): void {
  builder
    .use(logging)
    .add(Database, {
      useAsyncFactory: openDatabase,
      deps: [Settings, Logger],
      lifetime: 'singleton',
    })
    .addAll(Transactions, Bus, Scheduler)
    .exportOnly(Transactions, Bus);
}
