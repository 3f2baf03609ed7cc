// What a scope knows about the work that it was opened for.
import { scopeValue } from 'tenon-di';

export type Role = 'accountant' | 'viewer';

export interface User {
  name: string;
  tenantId: string;
  role: Role;
}

export const RequestId = scopeValue<string>('RequestId');
export const TenantId = scopeValue<string>('TenantId', { scope: 'tenant' });
export const User = scopeValue<User>('User');
