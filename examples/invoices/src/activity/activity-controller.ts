import { Injectable } from 'tenon-di';
import { ActivityRepository, type Entry } from './activity-repository.js';

@Injectable()
export class ActivityController {
  constructor(private readonly repository: ActivityRepository) {}

  latest(): Promise<Entry[]> {
    return this.repository.latest(100);
  }
}
