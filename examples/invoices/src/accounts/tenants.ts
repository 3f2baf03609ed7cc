import { Inject, Injectable, Scope, type Container, type KeyedScopes } from 'tenon-di';
import { runInScope } from 'tenon-di/ambient';
import { TenantId } from '../platform/context.js';
import { Logger } from '../platform/logger.js';
import { AccountRepository } from './account-repository.js';

/** Keeps a scope for each tenant, which that tenant's requests and jobs share. */
@Injectable({ lifetime: 'singleton' })
export class Tenants {
  private readonly scopes: KeyedScopes;

  constructor(
    // A singleton's scope is the container.
    @Inject(Scope) container: Container,
    private readonly accounts: AccountRepository,
    @Inject(Logger) private readonly log: Logger,
  ) {
    this.scopes = container.keyedScopes({
      name: 'tenant',
      idleMs: 600_000,
      setup: (scope, id) => scope.set(TenantId, id),
    });
  }

  createScope(tenantId: string): Scope {
    return this.scopes.createScope(tenantId);
  }

  /** Does the work for one tenant after another. A failure for one does not stop the rest. */
  async forEach(work: (scope: Scope) => Promise<unknown>): Promise<void> {
    for (const id of await this.accounts.tenantIds()) {
      await using scope = this.createScope(id);
      await runInScope(scope, async () => {
        try {
          await work(scope);
        } catch (err) {
          this.log.error({ err }, 'work for a tenant failed');
        }
      });
    }
  }
}
