import { desc, eq } from 'drizzle-orm';
import { Inject, Injectable, scopedTo } from 'tenon-di';
import { TenantId } from '../platform/context.js';
import { Transactions } from '../platform/transactions.js';
import { entries } from './tables.js';

export type Entry = Omit<typeof entries.$inferSelect, 'id' | 'tenantId'>;

@Injectable({ lifetime: scopedTo('tenant') })
export class ActivityRepository {
  constructor(
    @Inject(TenantId) private readonly tenantId: string,
    private readonly transactions: Transactions,
  ) {}

  async add(entry: Entry): Promise<void> {
    await this.transactions.client.insert(entries).values({ ...entry, tenantId: this.tenantId });
  }

  async latest(limit: number): Promise<Entry[]> {
    const { kind, number, reference, userName } = entries;
    return this.transactions.client
      .select({ kind, number, reference, userName })
      .from(entries)
      .where(eq(entries.tenantId, this.tenantId))
      .orderBy(desc(entries.id))
      .limit(limit);
  }
}
