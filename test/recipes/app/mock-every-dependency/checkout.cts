import { Inject, Injectable, token } from 'tenon-di';

export interface Payments {
  charge(amount: number): Promise<void>;
}
export const Payments = token<Payments>('Payments');

@Injectable({ lifetime: 'singleton' })
export class Mailer {
  constructor(@Inject('Unregistered') readonly transport: unknown) {}
  send(to: string): void {
    throw new Error(`This would send real mail to ${to}.`);
  }
}

@Injectable({ lifetime: 'scoped' })
export class Checkout {
  constructor(
    @Inject(Payments) private readonly payments: Payments,
    private readonly mailer: Mailer,
  ) {}

  async pay(address: string, amount: number): Promise<void> {
    await this.payments.charge(amount);
    this.mailer.send(address);
  }
}

@Injectable()
class Stock {}

if (process.env.ANOTHER_DEPENDENCY) Inject(Stock)(Checkout.prototype, 'stock');
