import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Scope, type ContainerBuilder } from 'tenon-di';
import { Pool } from '../database/pool.js';
import { UnitOfWork } from '../database/unit-of-work.js';
import { Timeline } from './timeline.js';

// This runs in examples/dist/orders/page, and the compiler copies no HTML there.
export const html = readFileSync(join(__dirname, '../../../orders/page/index.html'), 'utf8');

/** Any number of visitors may listen. */
export const timeline = new Timeline().setMaxListeners(0);

/** What the page adds to the service. The domain code knows nothing of it. */
export function page(builder: ContainerBuilder): void {
  builder.add(Timeline, { useValue: timeline }).replace(UnitOfWork, {
    useFactory: (pool, scope) =>
      new UnitOfWork(tapped(pool, (sql) => timeline.tell(scope, 'sql', sql))),
    deps: [Pool, Scope],
    lifetime: 'scoped',
  });
}

/** A view of the pool that reports each statement. */
function tapped(pool: Pool, report: (sql: string) => void): Pool {
  return {
    close: () => pool.close(),
    async connect() {
      const connection = await pool.connect();
      return {
        release: (broken) => connection.release(broken),
        query(sql, values) {
          report(sql);
          return connection.query(sql, values);
        },
      };
    },
  };
}
