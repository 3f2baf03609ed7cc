// Deepkit reads types that its own compiler emits, so its wiring is TypeScript, and declares the classes too.
// Its scopes neither nest nor dispose, so a route does both by hand. Routes keep their resolvers, as it advises.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import {
  byName,
  classOf,
  construction,
  inputsOf,
  routes,
  services,
  workload,
} from '../services.js';
import { each, eachRoute, needsFunction, OPEN_WORK } from '../source.js';

const typeOf = (name) =>
  name === 'user' ? 'User' : byName.get(name).entity ? `Of_${name}` : classOf(byName.get(name));
const typed = (names, prefix = '') => names.map((name) => `${prefix}${name}: ${typeOf(name)}`);

function declare({ name, deps, entity, property }) {
  const more = name === 'work' ? 'disposals = 0; async dispose() { this.disposals++; }' : '';
  return entity
    ? `class ${typeOf(name)} {}`
    : `class ${typeOf(name)} { constructor(${typed(deps, 'public ')}) {} ${property ? `${property} = undefined;` : more} }`;
}

/** Deepkit refuses a transient outside the scope if that leads to a scoped service. */
function needsScope(name) {
  const service = byName.get(name);
  return service?.lifetime === 'transient'
    ? inputsOf(service).some(needsScope)
    : service?.lifetime !== 'singleton';
}

function provide(service) {
  const { name, lifetime, isAsync } = service;
  const head = `provide: ${typeOf(name)}, ${needsScope(name) ? "scope: 'request'," : ''}`;
  if (isAsync || lifetime === 'tenant') return `{ ${head} useValue: undefined },`;
  const use = needsFunction(service)
    ? `useFactory: (${typed(inputsOf(service))}) => ${construction(service)}`
    : `useClass: ${typeOf(name)}`;
  return `{ ${head} transient: ${lifetime === 'transient'}, ${use} },`;
}

export function deepkit() {
  const more = {
    async: 'const work = await openWork(getPool(scope), getLogger(scope)); setWork(work, scope);',
    tenant:
      'let pool = pools.get(user.tenant); if (!pool) pools.set(user.tenant, (pool = new Pool(getConfig(scope)))); setPool(pool, scope);',
  };
  const resolver = ({ name }) =>
    `const get${typeOf(name)} = injector.getResolver(${typeOf(name)});`;
  const typescript = `class User {}
class Table { constructor(public entity: string, public work: Work) {} }
${each(services, declare)}
const context = lib.InjectorContext.forProviders([
{ provide: User, scope: 'request', useValue: undefined },
${each(services, provide)}
]);`;
  const compile = fileURLToPath(new URL('compile.cjs', import.meta.url));
  // In a block, where its classes hide the shared ones.
  return `{ ${execFileSync(process.execPath, [compile], { input: typescript })}
const injector = context.getRootInjector(), pools = new Map();
const [setUser, setPool, setWork] = [User, Pool, Work].map((type) => injector.getSetter(type));
${OPEN_WORK} ${each([...routes, ...['config', 'pool', 'logger'].map((name) => ({ name }))], resolver)}
${eachRoute((route) => [
  `const { scope } = context.createChildScope('request'); setUser(user, scope); ${more[workload] ?? ''}
const root = get${classOf(route)}(scope); keep(root);`,
  'root.work.dispose()',
])} }`;
}
