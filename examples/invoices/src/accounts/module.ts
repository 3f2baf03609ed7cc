import type { ContainerBuilder } from 'tenon-di';
import { AccountRepository } from './account-repository.js';
import { Authenticator } from './authenticator.js';
import { DemoAccounts } from './demo-accounts.js';
import { Tenants } from './tenants.js';

export function accounts(builder: ContainerBuilder): void {
  builder
    .addAll(AccountRepository, Authenticator, Tenants, DemoAccounts)
    .exportOnly(Authenticator, Tenants);
}
