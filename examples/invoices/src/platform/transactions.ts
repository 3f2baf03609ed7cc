import { AsyncLocalStorage } from 'node:async_hooks';
import { Inject, Injectable, interceptor, type Call } from 'tenon-di';
import { Database, type Client } from './database.js';

type Task = () => Promise<void>;

interface Transaction {
  client: Client;
  tasks: Task[];
  isOver: boolean;
}

@Injectable({ lifetime: 'singleton' })
export class Transactions {
  private readonly storage = new AsyncLocalStorage<Transaction>();

  constructor(@Inject(Database) private readonly database: Database) {}

  /** The caller's transaction, or else the database. Repositories ask for it at each query. */
  get client(): Client {
    return (this.open ?? this.database).client;
  }

  /** Runs the task after the outermost commit, and never after a rollback. With no transaction, now. */
  async afterCommit(task: Task): Promise<void> {
    if (this.open) this.open.tasks.push(task);
    else await task();
  }

  /** Inside another transaction Drizzle makes a savepoint, so await nested calls one at a time. */
  async intercept(call: Call<undefined, Promise<unknown>>): Promise<unknown> {
    const tasks: Task[] = [];
    const result = await this.client.transaction(async (client) => {
      const transaction = { client, tasks, isOver: false };
      try {
        const value = await this.storage.run(transaction, call.proceed);
        // If a failed query was caught, COMMIT would roll back and report no error. This reports it.
        if (tasks.length > 0) await client.execute('select 1');
        return value;
      } finally {
        transaction.isOver = true;
      }
    });
    for (const task of tasks) await this.afterCommit(task);
    return result;
  }

  private get open(): Transaction | undefined {
    const transaction = this.storage.getStore();
    // Its connection may be another request's by now.
    if (transaction?.isOver) throw new Error('This work has outlived its transaction. Await it.');
    return transaction;
  }
}

export const Transactional = interceptor(Transactions);
