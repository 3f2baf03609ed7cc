// What the wirings share. A wiring is the source text that a person would write, so that each factory
// and route is a function of its own. It has the library as `lib`, and gives the routes. A route takes
// the user, hands its handler to `keep`, and returns a promise of the disposal.
import { byName, classOf, construction, inputsOf, routes, workload } from './services.js';

export const each = (list, write) => list.map(write).join('\n');
export const quoted = (names) => names.map((name) => `'${name}'`);
export const needsFunction = ({ isFactory, property }) => isFactory || property;
export const asFunction = (service) => `(${inputsOf(service)}) => ${construction(service)}`;

export const OPEN_WORK = 'const openWork = async (pool, logger) => new Work(pool, logger);';

/** `write` gives the statements of a route, and then an expression for its disposal. */
export function eachRoute(write) {
  const toFunction = (route) => {
    const [statements, disposal] = write(route);
    return workload === 'async'
      ? `async (user, keep) => { ${statements} await ${disposal}; }`
      : `(user, keep) => { ${statements} return ${disposal}; }`;
  };
  return `return [${routes.map(toFunction).join(',\n')}];`;
}

/** What tsc emits for a decorated class, with `emitDecoratorMetadata`. `inject` is for keys that are no class. */
export function decorated(decorator, service, keyOf, inject) {
  const keys = service.deps.map(keyOf);
  const isClass = (key) => /^[A-Z]\w+$/.test(key);
  const parameters = keys.flatMap((key, i) =>
    isClass(key) ? [] : `(type) => void ${inject}(${key})(type, undefined, ${i})`,
  );
  const types = keys.map((key) => (isClass(key) ? key : 'Object'));
  return `Reflect.decorate([${[decorator, ...parameters]}, Reflect.metadata('design:paramtypes', [${types}])], ${classOf(service)});`;
}

export const classOrString = (name) =>
  name === 'user' || byName.get(name).entity ? `'${name}'` : classOf(byName.get(name));
