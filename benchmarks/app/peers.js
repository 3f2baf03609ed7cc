// The app's wiring for the peers. They have no decorators or families: each inner service and each name
// is registered by itself, and a factory sets a property. Only Inversify can await a dependency, so
// with the others a route awaits the unit of work itself, and gives it to its scope as a value.
import {
  byName,
  classOf,
  construction,
  inputsOf,
  madeFor,
  services,
  workload,
} from './services.js';
import {
  asFunction,
  classOrString,
  decorated,
  each,
  eachRoute,
  needsFunction,
  OPEN_WORK,
  quoted,
} from './source.js';

/** All but what is given as a value. */
const registered = services.filter(({ isAsync, lifetime }) => !isAsync && lifetime !== 'tenant');

/** `tenantOf(user)`, where `open` is an expression for a new tenant. */
const tenants = (open) => `const tenants = new Map();
const tenantOf = ({ tenant }) => tenants.get(tenant) ?? tenants.set(tenant, ${open}).get(tenant);`;

/** The routes of a library whose scopes nest, from how it opens one, sets a value and gets a service. */
function inNestedScopes({ open, set, get }) {
  const newTenant = `((scope) => (${set('pool', `new Pool(${get('config')})`)}, scope))(container.${open}())`;
  const toRoute = ({ name, lazy }) => {
    const parent = workload === 'tenant' ? 'tenantOf(user)' : 'container';
    const begin = `const scope = ${parent}.${open}(); ${set('user', 'user')};`;
    const use = lazy
      ? `const it = ${get(name)}; it.${lazy}.get(); keep(it);`
      : `keep(${get(name)});`;
    if (workload !== 'async') return [begin + use, 'scope.dispose()'];
    const work = `const work = await openWork(${get('pool')}, ${get('logger')}); ${set('work', 'work')};`;
    return [begin + work + use, 'work.dispose()'];
  };
  return `${OPEN_WORK} ${tenants(newTenant)} ${eachRoute(toRoute)}`;
}

export function inferdi(options) {
  const lazies = new Set(services.map(({ lazy }) => lazy));
  const register = (service) => {
    const { name, lifetime, lazy } = service;
    const keyOf = (dep) => (dep === lazy ? `'${dep}Lazy'` : `'${dep}'`);
    if (!needsFunction(service))
      return `container.registerClass('${name}', ${classOf(service)}, [${service.deps.map(keyOf)}], '${lifetime}'${lazies.has(name) ? `, '${name}Lazy'` : ''});`;
    return (
      `container.registerFactory('${name}', (c) => ${construction(service, (dep) => `c.get(${keyOf(dep)})`)}, '${lifetime}');` +
      (lazies.has(name)
        ? `container.registerFactory('${name}Lazy', (c) => ({ get: () => c.get('${name}') }), 'transient');`
        : '')
    );
  };
  return `const container = new lib.Container(${options});
${each(registered, register)}
${inNestedScopes({
  open: 'createScope',
  set: (name, value) => `scope.registerValue('${name}', ${value})`,
  get: (name) => `scope.get('${name}')`,
})}`;
}

/** It has no scope to open, so the user and the tenant's pool are in variables, and the route disposes by hand. */
export function inversify(options) {
  const scopes = { singleton: 'Singleton', scoped: 'Request', transient: 'Transient' };
  const register = (service) => {
    const { name, isAsync, lifetime } = service;
    if (lifetime === 'tenant')
      return 'container.bind(Pool).toResolvedValue(() => tenantOf(currentUser));';
    const binding =
      isAsync || needsFunction(service)
        ? `container.bind(${classOrString(name)}).toResolvedValue(${isAsync ? 'openWork' : asFunction(service)}, [${inputsOf(service).map(classOrString)}])`
        : `${decorated('lib.injectable()', service, classOrString, 'lib.inject')} container.bind(${classOf(service)}).toSelf()`;
    return `${binding}.in${scopes[lifetime]}Scope();`;
  };
  const get = workload === 'async' ? 'await container.getAsync' : 'container.get';
  return `const container = new lib.Container(${options});
${OPEN_WORK} ${tenants('new Pool(container.get(Config))')}
let currentUser;
container.bind('user').toResolvedValue(() => currentUser);
${each(services, register)}
${eachRoute((route) => [`currentUser = user; const root = ${get}(${classOf(route)}); keep(root);`, 'root.work.dispose()'])}`;
}

export function tsyringe() {
  const lifecycles = { singleton: 'Singleton', scoped: 'ContainerScoped', transient: 'Transient' };
  const caches = {
    singleton: 'lib.instanceCachingFactory',
    scoped: 'lib.instancePerContainerCachingFactory',
    transient: '',
  };
  const register = (service) =>
    needsFunction(service)
      ? `container.register(${classOrString(service.name)}, { useFactory: ${caches[service.lifetime]}((c) => ${construction(service, (name) => `c.resolve(${classOrString(name)})`)}) });`
      : `${decorated('lib.injectable()', service, classOrString, 'lib.inject')}
container.register(${classOf(service)}, { useClass: ${classOf(service)} }, { lifecycle: lib.Lifecycle.${lifecycles[service.lifetime]} });`;
  return `const { container } = lib;
${each(registered, register)}
${inNestedScopes({
  open: 'createChildContainer',
  set: (name, value) => `scope.register(${classOrString(name)}, { useValue: ${value} })`,
  get: (name) => `scope.resolve(${classOrString(name)})`,
})}`;
}

export function awilix() {
  const register = (service) =>
    `container.register('${service.name}', ${needsFunction(service) ? `lib.asFunction(${asFunction(service)}` : `lib.asClass(${classOf(service)}`}, { lifetime: '${service.lifetime.toUpperCase()}'${service.name === 'work' ? ', dispose: (work) => work.dispose()' : ''} }));`;
  return `const container = lib.createContainer({ injectionMode: 'CLASSIC' });
${each(registered, register)}
${inNestedScopes({
  open: 'createScope',
  set: (name, value) => `scope.register('${name}', lib.asValue(${value}))`,
  get: (name) => `scope.resolve('${name}')`,
})}`;
}

/** A scope is a child injector, which provides just what its route needs. */
export function typedInject() {
  const targetOf = (service) =>
    needsFunction(service) ? `make_${service.name}` : classOf(service);
  const declare = (service) =>
    `${needsFunction(service) ? `const ${targetOf(service)} = ${asFunction(service)};` : ''} ${targetOf(service)}.inject = [${quoted(inputsOf(service))}];`;
  const provide = (service) =>
    `.provide${needsFunction(service) ? 'Factory' : 'Class'}('${service.name}', ${targetOf(service)}, lib.Scope.${service.lifetime === 'transient' ? 'Transient' : 'Singleton'})`;
  const step = (service) =>
    service.isAsync
      ? "; const work = await openWork(at.resolve('pool'), at.resolve('logger')); at = at.provideValue('work', work)"
      : provide(service);
  const toRoute = (route) => [
    `const scope = ${workload === 'tenant' ? 'tenantOf(user)' : 'injector'}.createChildInjector();
let at = scope.provideValue('user', user)${each([...madeFor(route)], step)}; keep(at.resolve('${route.name}'));`,
    workload === 'async' ? 'work.dispose().then(() => scope.dispose())' : 'scope.dispose()',
  ];
  const singletons = services.filter(({ lifetime }) => lifetime === 'singleton');
  return `${each(services, declare)}
const injector = lib.createInjector()${each(singletons, provide)};
${OPEN_WORK} ${tenants(`injector${provide(byName.get('pool'))}`)}
${eachRoute(toRoute)}`;
}
