import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, Scope } from 'tenon-di';
import { ABORT_SIGNAL } from 'tenon-di/http';
import { Checkout } from '../domain/checkout.js';
import type { Order } from '../domain/orders.js';
import { Refusal } from '../domain/refusal.js';
import { Timeline } from './timeline.js';

/** An order whose payment takes long enough for the client to hang up. */
@Injectable()
export class SlowCheckout {
  constructor(
    private readonly checkout: Checkout,
    private readonly timeline: Timeline,
    private readonly scope: Scope,
    @Inject(ABORT_SIGNAL) private readonly gone: AbortSignal,
  ) {}

  async place(body: unknown): Promise<Order> {
    try {
      return await this.checkout.place(body, () => this.pay());
    } finally {
      this.timeline.tell(this.scope, 'handler', 'ends');
    }
  }

  private async pay(): Promise<void> {
    this.timeline.tell(this.scope, 'handler', 'waits 2 seconds for a payment');
    await sleep(2000);
    if (this.gone.aborted) throw new Refusal(409, 'The client left before it had paid.');
  }
}
