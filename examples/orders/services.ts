import { ContainerBuilder } from 'tenon-di';
import { Config, readConfig } from './config.js';
import { closePool, openPool } from './database/open-pool.js';
import { Pool } from './database/pool.js';
import { Checkout } from './domain/checkout.js';

/** The whole service. A test can `replace` a part of it, and `tenon check` can load it. */
export default function services(): ContainerBuilder {
  return new ContainerBuilder()
    .add(Config, { useValue: readConfig(process.env) })
    .add(Pool, {
      useAsyncFactory: openPool,
      deps: [Config],
      lifetime: 'singleton',
      dispose: closePool,
    })
    .add(Checkout);
}
