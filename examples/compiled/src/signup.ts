import { Injectable, type Lazy, type Owned } from 'tenon-di';
import type { Check } from './check.js';
import { Refusal, User } from './entities.js';
import type { Mailer } from './mailer.js';
import type { Month, Report } from './report.js';
import type { Repository } from './repository.js';

export abstract class Metrics {
  abstract count(event: string): void;
}

@Injectable({ lifetime: 'singleton' })
export class Signup {
  constructor(
    private readonly checks: Check[],
    private readonly openMailer: () => Owned<Mailer>,
    private readonly audit: Lazy<Audit>,
    private readonly users: Repository<User>,
    readonly reportFor: (month: Month) => Report,
    private readonly metrics?: Metrics,
  ) {}

  async register(address: string): Promise<void> {
    const faults = this.checks.flatMap((check) => check(address) ?? []);
    if (faults.length > 0) return this.audit.value.note(`${address}: ${faults.join(', ')}`);
    this.users.save(new User(address));
    await using mailer = this.openMailer();
    mailer.value.send(address);
    this.metrics?.count('signup');
  }
}

// Declared after its first use, which emitted metadata would not allow.
@Injectable({ lifetime: 'singleton' })
class Audit {
  constructor(private readonly refusals: Repository<Refusal>) {}

  note(text: string): void {
    this.refusals.save(new Refusal(text));
    console.log(`Refused ${text}`);
  }
}
