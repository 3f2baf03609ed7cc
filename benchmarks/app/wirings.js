// The app's wiring for each library, as the source text that a person would write, so that each
// factory and route is a function of its own. A wiring has the library as `lib`, and gives the routes.
// A route takes the user, hands its handler to `keep`, and returns the promise of the disposal.
//
// The peers have no decorators or families: each inner service and each name is registered by itself,
// and a factory sets a property.
import { byName, classOf, construction, inputsOf, madeFor, routes, services } from './services.js';

const each = (list, write) => list.map(write).join('\n');
const eachRoute = (write) =>
  `return [${routes.map((route) => `(user, keep) => { ${write(route)} }`).join(',\n')}];`;
const inScope = (open, get) =>
  eachRoute((route) => `${open} keep(${get(route)}); return scope.dispose();`);
const needsFunction = ({ isFactory, property }) => isFactory || property;
const asFunction = (service) => `(${inputsOf(service)}) => ${construction(service)}`;
const quoted = (names) => names.map((name) => `'${name}'`);

/** What tsc emits for a decorated class, with `emitDecoratorMetadata`. `inject` is for keys that are no class. */
function decorated(decorator, service, keyOf, inject) {
  const keys = service.deps.map(keyOf);
  const isClass = (key) => /^[A-Z]\w+$/.test(key);
  const parameters = keys.flatMap((key, i) =>
    isClass(key) ? [] : `(type) => void ${inject}(${key})(type, undefined, ${i})`,
  );
  const types = keys.map((key) => (isClass(key) ? key : 'Object'));
  return `Reflect.decorate([${[decorator, ...parameters]}, Reflect.metadata('design:paramtypes', [${types}])], ${classOf(service)});`;
}
const classOrString = (name) =>
  name === 'user' || byName.get(name).entity ? `'${name}'` : classOf(byName.get(name));

function byHand() {
  const define = (service) =>
    `const ${service.name} = ${construction({ ...service, property: undefined })};` +
    (service.property ? ` ${service.name}.${service.property} = ${service.property};` : '');
  return (
    each(
      services.filter(({ lifetime }) => lifetime === 'singleton'),
      define,
    ) +
    eachRoute(
      (route) => `${each([...madeFor(route)], define)} keep(${route.name}); return work.dispose();`,
    )
  );
}

function tenon(options) {
  const keyOf = (name) => {
    const { entity, wraps } = byName.get(name) ?? {};
    if (entity) return `lib.named(Table, '${entity}')`;
    return name === 'user' ? 'userValue' : classOf(byName.get(wraps ?? name));
  };
  const register = (service) => {
    const { name, deps, lifetime, isFactory, property, wraps } = service;
    const type = classOf(service);
    if (isFactory)
      return `builder.add(${type}, { useFactory: ${asFunction(service)}, deps: [${deps.map(keyOf)}], lifetime: '${lifetime}' });`;
    return [
      property
        ? `Reflect.decorate([lib.Inject(), Reflect.metadata('design:type', ${keyOf(property)})], ${type}.prototype, '${property}', undefined);`
        : '',
      decorated(`lib.Injectable({ lifetime: '${lifetime}' })`, service, keyOf, 'lib.Inject'),
      wraps ? `builder.decorate(${keyOf(name)}, { useClass: ${type} });` : `builder.add(${type});`,
    ].join('');
  };
  return `const builder = new lib.ContainerBuilder(), userValue = lib.scopeValue('User');
builder.add(lib.anyNamed(Table), { useFactory: (entity, work) => new Table(entity, work), deps: [lib.NAME, Work], lifetime: 'scoped' });
${each(
  services.filter(({ entity }) => !entity),
  register,
)}
const container = builder.build(${options});
${inScope('const scope = container.createScope(); scope.set(userValue, user);', (route) => `scope.get(${classOf(route)})`)}`;
}

function inferdi(options) {
  const register = (service) =>
    needsFunction(service)
      ? `container.registerFactory('${service.name}', (c) => ${construction(service, (name) => `c.get('${name}')`)}, '${service.lifetime}');`
      : `container.registerClass('${service.name}', ${classOf(service)}, [${quoted(service.deps)}], '${service.lifetime}');`;
  return `const container = new lib.Container(${options});
${each(services, register)}
${inScope("const scope = container.createScope(); scope.registerValue('user', user);", ({ name }) => `scope.get('${name}')`)}`;
}

/** It has no scope to open, so the user is in a variable, and the route disposes by hand. */
function inversify(options) {
  const scopes = { singleton: 'Singleton', scoped: 'Request', transient: 'Transient' };
  const register = (service) =>
    (needsFunction(service)
      ? `container.bind(${classOrString(service.name)}).toResolvedValue(${asFunction(service)}, [${inputsOf(service).map(classOrString)}])`
      : `${decorated('lib.injectable()', service, classOrString, 'lib.inject')} container.bind(${classOf(service)}).toSelf()`) +
    `.in${scopes[service.lifetime]}Scope();`;
  return `const container = new lib.Container(${options});
let currentUser;
container.bind('user').toResolvedValue(() => currentUser);
${each(services, register)}
${eachRoute((route) => `currentUser = user; const root = container.get(${classOf(route)}); keep(root); return root.work.dispose();`)}`;
}

function tsyringe() {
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
${each(services, register)}
${inScope("const scope = container.createChildContainer(); scope.register('user', { useValue: user });", (route) => `scope.resolve(${classOf(route)})`)}`;
}

function awilix() {
  const register = (service) =>
    `container.register('${service.name}', ${needsFunction(service) ? `lib.asFunction(${asFunction(service)}` : `lib.asClass(${classOf(service)}`}, { lifetime: '${service.lifetime.toUpperCase()}'${service.name === 'work' ? ', dispose: (work) => work.dispose()' : ''} }));`;
  return `const container = lib.createContainer({ injectionMode: 'CLASSIC' });
${each(services, register)}
${inScope("const scope = container.createScope(); scope.register('user', lib.asValue(user));", ({ name }) => `scope.resolve('${name}')`)}`;
}

/** A scope is a child injector, which provides just what its route needs. */
function typedInject() {
  const targetOf = (service) =>
    needsFunction(service) ? `make_${service.name}` : classOf(service);
  const declare = (service) =>
    `${needsFunction(service) ? `const ${targetOf(service)} = ${asFunction(service)};` : ''} ${targetOf(service)}.inject = [${quoted(inputsOf(service))}];`;
  const provide = (service) =>
    `.provide${needsFunction(service) ? 'Factory' : 'Class'}('${service.name}', ${targetOf(service)}, lib.Scope.${service.lifetime === 'transient' ? 'Transient' : 'Singleton'})`;
  return `${each(services, declare)}
const injector = lib.createInjector()${each(
    services.filter(({ lifetime }) => lifetime === 'singleton'),
    provide,
  )};
${inScope('const scope = injector.createChildInjector();', (route) => `scope.provideValue('user', user)${each([...madeFor(route)], provide)}.resolve('${route.name}')`)}`;
}

/** What `import 'tenon-di'` loads. */
const TENON = '../../dist/index.mjs';

/** By label: the wiring, and the modules that it loads, of which `lib` is the last. */
export const wirings = {
  'by hand': [byHand],
  Tenon: [() => tenon(''), TENON],
  'Tenon, codegen: false': [() => tenon('{ codegen: false }'), TENON],
  InferDI: [() => inferdi(''), '@inferdi/inferdi'],
  'InferDI, strict: false': [() => inferdi('{ strict: false }'), '@inferdi/inferdi'],
  Inversify: [() => inversify(''), 'inversify'],
  'Inversify, jitless: false': [() => inversify('{ jitless: false }'), 'inversify'],
  tsyringe: [tsyringe, 'reflect-metadata', 'tsyringe'],
  Awilix: [awilix, 'awilix'],
  'typed-inject': [typedInject, 'typed-inject'],
};
