// A scoped service that has work left after the response: a hold, and an async disposer.
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, Scope } from 'tenon-di';

export const logs: Record<string, string[]> = {};

@Injectable({ lifetime: 'scoped', deps: [process.env.MISWIRED ? 'Unregistered' : Scope] })
export class Orders {
  private readonly log: string[] = [];
  constructor(private readonly scope: Scope) {}

  async find(id: string): Promise<{ id: string }> {
    (logs[id] = this.log).push('found');
    void sleep(20)
      .then(() => this.log.push('held'))
      .finally(this.scope.hold());
    if (id === 'bad') throw new Error('No such order.');
    return { id };
  }

  async dispose(): Promise<void> {
    await sleep(20);
    this.log.push('disposed');
  }
}
