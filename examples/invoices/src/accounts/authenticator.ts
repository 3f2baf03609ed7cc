import { Injectable } from 'tenon-di';
import type { User } from '../platform/context.js';
import { AccountRepository } from './account-repository.js';

@Injectable({ lifetime: 'singleton' })
export class Authenticator {
  constructor(private readonly accounts: AccountRepository) {}

  /** The user that an Authorization header stands for, if any. */
  async identify(authorization = ''): Promise<User | undefined> {
    const [, token] = /^Bearer (\S+)$/i.exec(authorization) ?? [];
    return token === undefined ? undefined : this.accounts.findByToken(token);
  }
}
