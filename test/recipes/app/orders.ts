// The scoped service of the recipes. It prints what happens to each instance.
import { once } from 'node:events';
import { Injectable } from 'tenon-di';

let instances = 0;

@Injectable({ lifetime: 'singleton' })
class Pool {
  dispose = () => console.log('pool closed');
}

@Injectable({ lifetime: 'scoped', deps: [process.env.MISWIRED ? 'Unregistered' : Pool] })
export class Orders {
  private readonly number = ++instances;
  constructor(readonly pool: Pool) {}

  note(text: string): void {
    console.log(`#${this.number} ${text}`);
  }

  /** Waits for SIGUSR2, so that a test decides which calls overlap. */
  async find(id: string): Promise<{ status: string }> {
    const resumed = once(process, 'SIGUSR2');
    this.note(`began ${id}`);
    await resumed;
    this.note(`ended ${id}`);
    if (id === 'bad') throw new Error('No such order.');
    return { status: `${id} is paid` };
  }

  dispose = () => this.note('disposed');
}
