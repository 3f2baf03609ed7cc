import { argument, Injectable } from 'tenon-di';
import { Refusal, User } from './entities.js';
import type { Repository } from './repository.js';

/** Whoever asks for a report says which month. */
export type Month = string;
export const Month = argument<Month>('Month');

@Injectable()
export class Report {
  constructor(
    private readonly month: Month,
    private readonly users: Repository<User>,
    private readonly refusals: Repository<Refusal>,
  ) {}

  print(): void {
    console.log(`${this.month}: ${this.users.count} signed up, ${this.refusals.count} refused`);
  }
}
