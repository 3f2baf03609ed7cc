// Runs the app with one library, and prints its three figures. `run.js` starts it, once for each
// library and `WORKLOAD`.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { byName, classes, classOf, inputsOf, routes, services } from './services.js';
import { wirings } from './wirings.js';

const EARLY_REQUESTS = 60_000;
const WARM_UP_MS = 2000;
const TENANTS = Array.from({ length: 21 }, (_, i) => `tenant${i}`);
const userOf = (id) => ({ id, tenant: TENANTS[id % TENANTS.length] });

const [write, ...modules] = wirings[process.argv[2]];
const typeNames = [...new Set(services.map(classOf))];
const types = new Function(`${classes.join('\n')} return [${typeNames}];`)();
const wire = new Function('lib', ...typeNames, write());

/** Results go here, so that the optimiser cannot leave their construction out. */
const sink = (globalThis.sink = new Array(64).fill(null));
let served = 0;
const keep = (handler) => (sink[served++ & 63] = handler);

/** Nanoseconds for each of `count` requests, with the routes taken in turn. */
async function serve(handlers, count) {
  const start = performance.now();
  for (let i = 0; i < count; i++) await handlers[i % handlers.length](userOf(i), keep);
  return ((performance.now() - start) * 1e6) / count;
}

/** Each route's graph has the right classes and user, is shared as the lifetimes say, and was disposed once. */
async function check(handlers) {
  const singletons = new Map();
  const tenants = TENANTS.map(() => new Map());
  const seen = new Set();
  for (const [index, handler] of [...handlers, ...handlers].entries()) {
    const scoped = new Map([['user', userOf(index)]]);
    const visit = (instance, name) => {
      const service = byName.get(name);
      const shared =
        { singleton: singletons, tenant: tenants[index % TENANTS.length], transient: new Map() }[
          service?.lifetime
        ] ?? scoped;
      if (shared.has(name)) return assert.equal(instance, shared.get(name), name);
      assert(!seen.has(instance), `${name} is shared too widely.`);
      seen.add(instance);
      shared.set(name, instance);
      assert.deepEqual(
        [instance.constructor.name, instance.entity],
        [classOf(service), service.entity],
      );
      for (const input of inputsOf(service)) {
        const given = instance[input];
        visit(input === service.lazy ? (given.value ?? given.get()) : given, input);
      }
    };
    await handler(scoped.get('user'), (root) => visit(root, routes[index % routes.length].name));
    assert.equal(scoped.get('work').disposals, 1);
  }
}

// An app has loaded both kinds of module before, so no library pays for starting Node's loaders.
await import('./loaded.cjs');
await sleep(150);
globalThis.gc();

const start = performance.now();
let lib;
for (const name of modules) lib = await import(name);
const handlers = wire(lib, ...types);
await serve(handlers, handlers.length);
const first = performance.now() - start;

const early = await serve(handlers, EARLY_REQUESTS);
await check(handlers);

// The fastest of 30 batches of 20 ms or more. Other users of the machine can only make one slower.
let latest = early;
const batch = () => handlers.length * Math.ceil(20e6 / latest / handlers.length);
for (const end = performance.now() + WARM_UP_MS; performance.now() < end;)
  latest = Math.min(latest, await serve(handlers, batch()));
const samples = [];
while (samples.length < 30) samples.push(await serve(handlers, batch()));
await check(handlers);
console.log(JSON.stringify({ first, early, warm: Math.min(...samples) }));
