// Measures one workload of one library, and prints the figure. `run.js` starts it, once for each.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { libraries } from './libraries/index.js';
import { disposeAsynchronously, generate, graph, request } from './services.js';

const [label, workload, name] = process.argv.slice(2);
const [module, options] = libraries[label];
const { wire } = await import(`./libraries/${module}.js`);

/** Results go here, so that the optimiser cannot leave their construction out. */
const sink = (globalThis.sink = new Array(64).fill(null));

function loop(operation, count) {
  for (let i = 0; i < count; i++) sink[i & 63] = operation();
}
let kept = 0;
const keep = (result) => (sink[kept++ & 63] = result);
async function awaitingLoop(serve, count) {
  for (kept = 0; kept < count;) await serve(keep);
}

/**
 * Nanoseconds for each operation, in the fastest of 30 batches of 20 ms or more, which is long
 * enough to include garbage collections. Other users of the machine can only make a batch slower.
 */
async function time(run, operation) {
  const samples = [];
  for (let count = 100; samples.length < 30;) {
    const start = performance.now();
    await run(operation, count);
    const elapsed = performance.now() - start;
    if (elapsed < 20) count *= 2;
    else samples.push((elapsed * 1e6) / count);
  }
  return Math.min(...samples);
}

/** Two results have the right classes throughout, and share instances just as the lifetimes say. */
function check(services, root, results) {
  const seen = results.map((result) => {
    const instances = new Map();
    const visit = (instance, type) => {
      const { deps, depNames } = services.find((service) => service.type === type);
      assert.equal(instance.constructor, type);
      assert.equal(instances.get(type) ?? instance, instance);
      instances.set(type, instance);
      deps.forEach((dep, i) => visit(instance[depNames[i]], dep));
    };
    visit(result, root.type);
    return instances;
  });
  for (const { type, lifetime } of services.filter(({ type }) => seen[0].has(type))) {
    assert.equal(seen[0].get(type) === seen[1].get(type), lifetime === 'singleton', type.name);
  }
}

async function timeGet(root) {
  const get = wire(graph, options).getter(root);
  check(graph, root, [get(), get()]);
  const nanoseconds = await time(loop, get);
  check(graph, root, [get(), get()]);
  return nanoseconds;
}

async function timeRequest(others = []) {
  const { requester, container } = wire([...others, ...request], options);
  if (others.length > 0)
    await container.withScope((scope) => others.forEach(({ type }) => scope.get(type)));
  const serve = requester(request.at(-1));
  const checkRequests = async () => {
    const results = [];
    while (results.length < 2) await serve((root) => results.push(root));
    check(request, request.at(-1), results);
    assert.deepEqual(
      results.map(({ orders }) => orders.work.disposals),
      [1, 1],
    );
  };
  await checkRequests();
  const nanoseconds = await time(awaitingLoop, serve);
  await checkRequests();
  return nanoseconds;
}

/** Milliseconds from the first decorator to the last instance, in a process that has run nothing else. */
async function timeColdStart(count) {
  const services = generate(count, 'singleton');
  // Loading modules leaves the optimiser working on another thread, which is not what is timed.
  await sleep(150);
  globalThis.gc();
  const start = performance.now();
  const { getter } = wire(services, options);
  const instances = services.map((service) => getter(service)());
  const elapsed = performance.now() - start;
  services.forEach(({ type, depNames }, i) => {
    assert.equal(instances[i].constructor, type);
    for (const name of depNames) assert.equal(instances[i][name], instances[name.slice(1)]);
  });
  return elapsed;
}

function bytesPerScope() {
  const { container } = wire(request, options);
  const scopes = new Array(200_000).fill(null);
  const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);
  const before = heap();
  for (let i = 0; i < scopes.length; i++) scopes[i] = container.createScope();
  return (heap() - before) / new Set(scopes).size;
}

async function growthRatio() {
  const operation = (await import('./growth.js')).operations[name];
  const [small, large] = [operation(50), operation(5000)];
  const alone = await time(loop, small);
  return (await time(loop, large)) / alone;
}

async function timeInterceptedCall() {
  const [counter, instances] = (await import('./intercepted.js')).counted[label]();
  let calls = 0;
  const nanoseconds = await time(loop, () => instances[calls++ % instances.length].add(1));
  assert.equal(counter.calls, calls);
  return nanoseconds;
}

const workloads = {
  intercepted: timeInterceptedCall,
  singleton: () => timeGet(graph[1]),
  graph: () => timeGet(graph.at(-1)),
  request: () => timeRequest(),
  asyncRequest: () => (disposeAsynchronously(), timeRequest()),
  crowded: () => timeRequest(generate(5000, 'scoped')),
  cold: () => timeColdStart(1000),
  large: () => timeColdStart(10_000),
  memory: bytesPerScope,
  growth: growthRatio,
};
console.log(await workloads[workload]());
