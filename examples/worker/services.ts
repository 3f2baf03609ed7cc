import { ContainerBuilder } from 'tenon-di';
import { Billing } from './billing.js';
import { Consumer, Queue } from './consumer.js';

const TENANTS = ['acme', 'globex', 'initech'];

/** Stands for a message queue. */
function* queue(count: number): Queue {
  for (let id = 1; id <= count; id++)
    yield { id, tenant: TENANTS[id % TENANTS.length], durationMs: 100 + (id % 5) * 40 };
}

export default function services(jobs = 24): ContainerBuilder {
  return new ContainerBuilder().add(Queue, { useValue: queue(jobs) }).addAll(Consumer, Billing);
}
