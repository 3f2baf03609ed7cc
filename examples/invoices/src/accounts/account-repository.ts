import { createHash } from 'node:crypto';
import { eq } from 'drizzle-orm';
import { Injectable } from 'tenon-di';
import type { User } from '../platform/context.js';
import { Transactions } from '../platform/transactions.js';
import { tenants, users } from './tables.js';

const hash = (token: string): string => createHash('sha256').update(token).digest('hex');

@Injectable({ lifetime: 'singleton' })
export class AccountRepository {
  constructor(private readonly transactions: Transactions) {}

  async findByToken(token: string): Promise<User | undefined> {
    const [user] = await this.transactions.client
      .select({ name: users.name, tenantId: users.tenantId, role: users.role })
      .from(users)
      .where(eq(users.tokenHash, hash(token)));
    return user;
  }

  async tenantIds(): Promise<string[]> {
    const rows = await this.transactions.client.select().from(tenants).orderBy(tenants.id);
    return rows.map(({ id }) => id);
  }

  async addIfMissing(user: User, token: string): Promise<void> {
    const { client } = this.transactions;
    await client.insert(tenants).values({ id: user.tenantId }).onConflictDoNothing();
    await client
      .insert(users)
      .values({ ...user, tokenHash: hash(token) })
      .onConflictDoNothing();
  }
}
