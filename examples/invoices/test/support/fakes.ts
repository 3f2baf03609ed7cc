import type { ContainerBuilder } from 'tenon-di';
import { AccountRepository } from '../../src/accounts/account-repository.js';
import { ActivityRepository, type Entry } from '../../src/activity/activity-repository.js';
import type { User } from '../../src/platform/context.js';
import { Database, type Client } from '../../src/platform/database.js';
import { LogOutput } from '../../src/platform/logger.js';
import services from '../../src/services.js';
import { Log } from './helpers.js';

const USERS: User[] = [
  { name: 'acme-accountant', tenantId: 'acme', role: 'accountant' },
  { name: 'acme-viewer', tenantId: 'acme', role: 'viewer' },
];

/** It has transactions and no data, so a repository that is not replaced fails. */
const client = {
  transaction: (work: (client: Client) => Promise<unknown>) => work(client),
  execute: () => Promise.resolve(),
} as unknown as Client;

/** The real service, with no database behind it. */
export function withFakes(env: NodeJS.ProcessEnv = {}): {
  builder: ContainerBuilder;
  log: Log;
  activity: Entry[];
} {
  const log = new Log();
  const activity: Entry[] = [];
  const builder = services(env)
    .replace(LogOutput, { useValue: log })
    .replace(Database, { useValue: { client, dispose: () => Promise.resolve() } })
    .replace(AccountRepository, {
      useValue: {
        findByToken: (token) => Promise.resolve(USERS.find(({ name }) => name === token)),
        tenantIds: () => Promise.resolve(['acme', 'globex']),
        addIfMissing: () => Promise.resolve(),
      },
    })
    .replace(ActivityRepository, {
      useValue: {
        add: (entry) => Promise.resolve(void activity.push(entry)),
        latest: () => Promise.resolve(activity),
      },
    });
  return { builder, log, activity };
}
