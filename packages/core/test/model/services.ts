// Turns a node of a random graph into a registration, whose code tells a World what it does.
import * as tenon from 'tenon-di';
import { current, runInScope } from 'tenon-di/ambient';
import { FETCH, VALUE } from './graphs';

const FORMS = { ...tenon, current };
export const Value = tenon.scopeValue('Value');
export const keyOf = (to) => (to === VALUE ? Value : `n${to}`);
export class Planned extends Error {}

/** Takes a service out of the forms around it. */
function unwrap(value, [form, ...inner], scope) {
  if (form === undefined) return value;
  if (form === 'asyncFactory') return value().then((it) => unwrap(it, inner, scope));
  const open = {
    optional: () => value,
    all: () => value[0],
    lazy: () => value.value,
    owned: () => value.value,
    factory: () => value(),
    current: () => runInScope(scope, value),
  };
  return unwrap(open[form](), inner, scope);
}

/** A lifetime whose owner is replaced whenever `world.expiries` has grown. */
const expiring = (world) => ({
  name: 'custom',
  rank: 399,
  sharing: 'owner',
  manage(service) {
    let owner, expiries;
    return {
      ownerFor(asker) {
        if (expiries !== world.expiries) {
          owner?.retire();
          [owner, expiries] = [service.createOwner(), world.expiries];
        }
        owner.lendTo(asker);
        return owner;
      },
    };
  },
});

export function optionsOf(world, node, key) {
  if (node.provider === 'alias') return { useExisting: keyOf(node.deps[0].to) };
  const isFetch = node.deps[0]?.forms[0] === FETCH;
  const deps = (isFetch ? [] : node.deps).map(({ forms, to }) =>
    forms.reduceRight((inner, form) => FORMS[form](inner), keyOf(to)),
  );
  const dispose = (instance) => world.dispose(instance);
  const options = {
    deps: node.takesScope ? [...deps, tenon.Scope] : deps,
    lifetime:
      { tenant: tenon.scopedTo('tenant'), custom: expiring(world) }[node.lifetime] ?? node.lifetime,
    dispose: node.disposal === 'refused' ? false : undefined,
  };
  const scopeIn = (args) => (node.takesScope ? args.at(-1) : undefined);
  const failOnce = () => {
    if (node.failsOnce && world.failed.size < world.failed.add(key).size) throw new Planned();
  };
  const work = async (args) => {
    for (let i = 0; i < node.turns; i++) await (i === 2 ? new Promise(setImmediate) : null);
    world.checkInUse(key, args);
    failOnce();
  };
  const make = (instance, args, get) => {
    if (isFetch) return scopeIn(args)[get](keyOf(node.deps[0].to));
    if (node.handsBack) return unwrap(args[0], node.deps[0].forms, scopeIn(args));
    if (['hidden', 'refused'].includes(node.disposal)) instance.dispose = () => dispose(instance);
    world.made.push(instance);
    return Object.assign(instance, { key, args, scope: scopeIn(args) });
  };

  if (node.provider.endsWith('actory')) {
    const use =
      node.provider === 'factory'
        ? { useFactory: (...args) => (failOnce(), make({}, args, 'get')) }
        : { useAsyncFactory: (...args) => work(args).then(() => make({}, args, 'getAsync')) };
    return { ...options, ...use, ...(node.disposal === 'known' && { dispose }) };
  }
  class Service {
    constructor(...args) {
      if (node.provider === 'class') failOnce();
      return make(this, args, 'get');
    }
    init() {
      return work(this.args);
    }
  }
  if (node.provider === 'init')
    tenon.Init()(Service.prototype, 'init', { value: Service.prototype.init });
  if (node.disposal === 'known') {
    Service.prototype.dispose = function () {
      return dispose(this);
    };
  }
  return { ...options, useClass: Service };
}
