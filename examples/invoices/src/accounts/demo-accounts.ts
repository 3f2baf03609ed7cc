import { Inject, Injectable, OnStart } from 'tenon-di';
import { Settings } from '../platform/settings.js';
import { AccountRepository } from './account-repository.js';

/** Adds users such as `acme-accountant`, whose token is their name. */
@Injectable({ lifetime: 'singleton' })
export class DemoAccounts {
  readonly isEnabled: boolean;

  constructor(
    @Inject(Settings) settings: Settings,
    private readonly accounts: AccountRepository,
  ) {
    // Anyone can guess these tokens, so a database that lasts gets them only on request.
    this.isEnabled = settings.DEMO_ACCOUNTS ?? !(settings.DATABASE_URL ?? settings.PGLITE_DIR);
  }

  @OnStart()
  async add(): Promise<void> {
    if (!this.isEnabled) return;
    for (const tenantId of ['acme', 'globex']) {
      for (const role of ['accountant', 'viewer'] as const) {
        const name = `${tenantId}-${role}`;
        await this.accounts.addIfMissing({ name, tenantId, role }, name);
      }
    }
  }
}
