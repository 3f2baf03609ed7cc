import { setTimeout as sleep } from 'node:timers/promises';
import { trace } from '@opentelemetry/api';
import { ContainerBuilder, Init, Injectable } from 'tenon-di';

@Injectable({ lifetime: 'singleton' })
class Pool {
  @Init()
  async connect() {
    await sleep(1);
    trace.getTracer('app').startSpan('connected').end();
  }
  dispose() {}
}

@Injectable({ lifetime: 'scoped' })
export class Cart {
  constructor(readonly pool: Pool) {}
  async dispose() {
    throw new Error('Not saved.');
  }
}

@Injectable()
export class Broken {
  constructor() {
    throw new Error('Not made.');
  }
}

export const services = () => new ContainerBuilder().addAll([Cart, Broken]);
