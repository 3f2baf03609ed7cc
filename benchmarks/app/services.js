// A graph in the shape of an application, the same in every run. A service is
// { name, lifetime, deps } and may have: `isFactory`; `property`, a dependency that is set after
// construction; `wraps`, if it decorates another; `entity`, if it is one name of a family;
// `isAsync`; `lazy`, a dependency that it gets as a `lazy`.

/**
 * How the app differs from the plain one. `async`: its unit of work is awaited. `tenant`: each tenant
 * has a pool. `lazy`: each handler uses one service through a `lazy`. `job`: a request is a worker's job.
 */
export const workload = process.env.WORKLOAD ?? 'plain';

const ROUTES = 50;

let seed = 1;
const random = (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
function pick(count, from) {
  const picked = new Set();
  while (picked.size < count) picked.add(from[random(from.length)].name);
  return [...picked];
}

export const services = [];
function add(name, lifetime, deps, more = {}) {
  services.push({ name, lifetime, deps, ...more });
  return services.at(-1);
}
/** Every third is made by a factory. */
const layer = (count, prefix, lifetime, depsOf) =>
  Array.from({ length: count }, (_, i) =>
    add(prefix + i, lifetime, depsOf(i), { isFactory: i % 3 === 2 }),
  );

add('config', 'singleton', []);
add('clock', 'singleton', []);
add('pool', workload === 'tenant' ? 'tenant' : 'singleton', ['config'], { isFactory: true });
const clients = layer(30, 'client', 'singleton', () => ['config']);
// `user` is the scope value.
add('logger', 'scoped', ['user', 'clock'], { isFactory: true });
add('work', 'scoped', ['pool', 'logger'], { isAsync: workload === 'async' });
const repositories = [
  ...layer(45, 'repository', 'scoped', () => ['work', 'logger']),
  ...Array.from({ length: 12 }, (_, i) =>
    add(`table${i}`, 'scoped', ['work'], { isFactory: true, entity: `entity${i}` }),
  ),
];
const domain = layer(120, 'service', 'transient', () => [
  ...pick(2, repositories),
  ...pick(1, clients),
]);
domain.forEach((service, i) => {
  if (i % 9 === 0) service.property = 'logger';
  if (i % 9 !== 1) return;
  const { name } = service;
  service.name = `${name}Inner`;
  domain[i] = add(name, 'transient', [service.name, 'logger'], { wraps: service.name });
});
const validators = layer(ROUTES, 'validator', 'transient', () => ['config']);
export const routes = layer(ROUTES, 'handler', 'transient', (i) => [
  validators[i].name,
  // Each service has a route, and some have two.
  ...[0, 1, 2].map((n) => domain[(3 * i + n) % domain.length].name),
  'work',
]);

if (workload === 'lazy') for (const route of routes) route.lazy = route.deps[1];

export const byName = new Map(services.map((service) => [service.name, service]));

/** What a service is given: its arguments, and then its property. */
export const inputsOf = ({ deps, property }) => (property ? [...deps, property] : deps);

export const classOf = ({ name, entity }) =>
  entity ? 'Table' : name[0].toUpperCase() + name.slice(1);

/** A route's handler and all that its request has to make, dependencies first. */
export function madeFor(service, found = new Set()) {
  if (service === undefined || ['singleton', 'tenant'].includes(service.lifetime)) return found;
  for (const name of inputsOf(service)) madeFor(byName.get(name), found);
  return found.add(service);
}

const declare = (type, fields, more = '') =>
  `class ${type} { constructor(${fields}) { ${fields.map((field) => `this.${field} = ${field};`).join(' ')} } ${more} }`;

/** The classes, as source text. Their parameters have the names of their dependencies, which Awilix reads. */
export const classes = [
  declare('Table', ['entity', 'work']),
  ...services
    .filter(({ entity }) => !entity)
    .map((service) =>
      declare(
        classOf(service),
        service.deps,
        service.name === 'work'
          ? 'disposals = 0; async dispose() { this.disposals++; }'
          : service.property
            ? `${service.property} = undefined;`
            : '',
      ),
    ),
];

/** An expression that makes a service, where `read(name)` is one for each of its inputs. */
export function construction(service, read = (name) => name) {
  const { deps, entity, property } = service;
  const args = [...(entity ? [`'${entity}'`] : []), ...deps.map(read)];
  const made = `new ${classOf(service)}(${args})`;
  return property ? `((it) => ((it.${property} = ${read(property)}), it))(${made})` : made;
}
