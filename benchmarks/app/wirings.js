// The app's wiring by hand and with Tenon, and which library runs which workload.
import { deepkit } from './deepkit/wiring.js';
import { awilix, inferdi, inversify, tsyringe, typedInject } from './peers.js';
import { byName, classOf, construction, madeFor, routes, services, workload } from './services.js';
import { asFunction, decorated, each, eachRoute, OPEN_WORK } from './source.js';

function byHand() {
  const valueOf = (service) =>
    service.isAsync
      ? 'await openWork(pool, logger)'
      : construction({ ...service, property: undefined });
  const define = (service) =>
    `const ${service.name} = ${valueOf(service)};` +
    (service.property ? ` ${service.name}.${service.property} = ${service.property};` : '');
  const tenant =
    workload === 'tenant'
      ? 'let pool = pools.get(user.tenant); if (!pool) pools.set(user.tenant, (pool = new Pool(config)));'
      : '';
  const singletons = services.filter(({ lifetime }) => lifetime === 'singleton');
  return `${OPEN_WORK} const pools = new Map(); ${each(singletons, define)}
${eachRoute((route) => [`${tenant} ${each([...madeFor(route)], define)} keep(${route.name});`, 'work.dispose()'])}`;
}

function tenon(options) {
  const keyOf = (name) => {
    const { entity, wraps } = byName.get(name) ?? {};
    if (entity) return `lib.named(Table, '${entity}')`;
    return name === 'user' ? 'userValue' : classOf(byName.get(wraps ?? name));
  };
  const register = (service) => {
    const { name, deps, isFactory, isAsync, property, wraps, lazy } = service;
    const type = classOf(service);
    const lifetime =
      service.lifetime === 'tenant' ? "lib.scopedTo('tenant')" : `'${service.lifetime}'`;
    const dependencyOf = (dep) => (dep === lazy ? `lib.lazy(${keyOf(dep)})` : keyOf(dep));
    const use = isAsync ? 'useAsyncFactory: openWork' : `useFactory: ${asFunction(service)}`;
    if (isFactory || isAsync)
      return `builder.add(${type}, { ${use}, deps: [${deps.map(dependencyOf)}], lifetime: ${lifetime} });`;
    return [
      property
        ? `Reflect.decorate([lib.Inject(), Reflect.metadata('design:type', ${keyOf(property)})], ${type}.prototype, '${property}', undefined);`
        : '',
      decorated(`lib.Injectable({ lifetime: ${lifetime} })`, service, dependencyOf, 'lib.Inject'),
      wraps ? `builder.decorate(${keyOf(name)}, { useClass: ${type} });` : `builder.add(${type});`,
    ].join('');
  };
  const inScope = (open, use) =>
    eachRoute((route) => [
      `const scope = ${open}; scope.set(userValue, user); ${use(classOf(route), route)}`,
      'scope.dispose()',
    ]);
  const open = 'container.createScope()';
  const routesFor = {
    plain: () => inScope(open, (type) => `keep(scope.get(${type}));`),
    async: () => inScope(open, (type) => `keep(await scope.getAsync(${type}));`),
    lazy: () =>
      inScope(
        open,
        (type, { lazy }) => `const it = scope.get(${type}); it.${lazy}.value; keep(it);`,
      ),
    tenant: () => `const tenants = container.keyedScopes({ name: 'tenant' });
${inScope('tenants.createScope(user.tenant)', (type) => `keep(scope.get(${type}));`)}`,
    // Each route is a singleton worker's.
    job: () =>
      eachRoute(({ name }) => [
        `const job = (${name}Jobs ??= container.get('${name}Worker'))(user); keep(job.value);`,
        'job.dispose()',
      ]),
  };
  const addWorker = (route) => `let ${route.name}Jobs;
builder.add('${route.name}Worker', { useFactory: (open) => open, deps: [lib.factory(lib.owned(${classOf(route)}), [userValue])], lifetime: 'singleton' });`;
  return `${OPEN_WORK} const builder = new lib.ContainerBuilder(), userValue = lib.scopeValue('User');
builder.add(lib.anyNamed(Table), { useFactory: (entity, work) => new Table(entity, work), deps: [lib.NAME, Work], lifetime: 'scoped' });
${each(
  services.filter(({ entity }) => !entity),
  register,
)}
${workload === 'job' ? each(routes, addWorker) : ''}
const container = builder.build(${options});
${routesFor[workload]()}`;
}

/** What `import 'tenon-di'` loads. */
const TENON = '../../dist/index.mjs';

/** By label: the wiring, and the modules that it loads, of which `lib` is the last. */
export const wirings = {
  'by hand': [byHand],
  Tenon: [() => tenon(''), TENON],
  'Tenon, codegen: false': [() => tenon('{ codegen: false }'), TENON],
  Deepkit: [deepkit, './deepkit/lib.js'],
  InferDI: [() => inferdi(''), '@inferdi/inferdi'],
  'InferDI, strict: false': [() => inferdi('{ strict: false }'), '@inferdi/inferdi'],
  Inversify: [() => inversify(''), 'inversify'],
  'Inversify, jitless: false': [() => inversify('{ jitless: false }'), 'inversify'],
  tsyringe: [tsyringe, 'reflect-metadata', 'tsyringe'],
  Awilix: [awilix, 'awilix'],
  'typed-inject': [typedInject, 'typed-inject'],
};

const everyone = Object.keys(wirings);
/** Each peer in its fastest set-up only. */
const fastest = everyone.filter((label) => label !== 'InferDI' && label !== 'Inversify');
const TENONS = ['Tenon', 'Tenon, codegen: false'];

/** No peer has a job that is more than a scope, and only InferDI has a `lazy` for a scope's services. */
export const LABELS = {
  plain: everyone,
  async: fastest,
  tenant: fastest,
  job: TENONS,
  lazy: [...TENONS, 'InferDI, strict: false'],
};
