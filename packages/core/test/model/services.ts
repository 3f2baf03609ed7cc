// The code of a node of a random graph, which tells a World what it does.
import * as tenon from 'tenon-di';
import { runInScope } from 'tenon-di/ambient';
import { FETCH } from './edges';

export class Planned extends Error {}

/** For a factory whose result is handed back, and not looked into. */
const ANY_VALUES = ['first', 'second', 'third'];

/** Takes a service out of the forms around it. */
function unwrap(value, [form, ...inner], scope) {
  if (form === undefined) return value;
  if (form === 'asyncFactory') return value(...ANY_VALUES).then((it) => unwrap(it, inner, scope));
  const open = {
    optional: () => value,
    all: () => value[0],
    record: () => value.it,
    lazy: () => value.value,
    owned: () => value.value,
    factory: () => value(...ANY_VALUES),
    current: () => runInScope(scope, value),
  };
  return unwrap(open[form](), inner, scope);
}

/**
 * How a node is made, as options of a registration. `read` tells from what that code is given which
 * key it is made for, since the names of a family share it.
 */
export function providerOf(world, node, read) {
  const [first] = node.deps;
  const dispose = (instance) => world.dispose(instance);
  const failOnce = ({ key }) => {
    if (node.failsOnce && world.failed.size < world.failed.add(key).size) throw new Planned();
  };
  const work = async (inputs) => {
    for (let i = 0; i < node.turns; i++) await (i === 2 ? new Promise(setImmediate) : null);
    world.checkInUse(inputs.key, inputs.args);
    failOnce(inputs);
  };
  const begin = (values) => {
    const inputs = read(values);
    return { ...inputs, spans: [world.watcher.enter('create', inputs.key)] };
  };
  const make = (instance, inputs, get) => {
    if (first?.forms[0] === FETCH) return inputs.scope[get](world.registrations.keyOf(first.to));
    if (node.handsBack) return unwrap(inputs.args[0], first.forms, inputs.scope);
    if (['hidden', 'refused'].includes(node.disposal)) instance.dispose = () => dispose(instance);
    world.made.push(instance);
    return Object.assign(instance, inputs);
  };
  const makeNow = (instance, values) => {
    const inputs = begin(values);
    return inputs.spans[0].finishWith(() => (failOnce(inputs), make(instance, inputs, 'get')));
  };
  const makeLater = (values) => {
    const inputs = begin(values);
    return inputs.spans[0].finishWith(() => work(inputs).then(() => make({}, inputs, 'getAsync')));
  };

  if (node.provider.endsWith('actory')) {
    const use =
      node.provider === 'factory'
        ? { useFactory: (...values) => makeNow({}, values) }
        : { useAsyncFactory: (...values) => makeLater(values) };
    return { ...use, ...(node.disposal === 'known' && { dispose }) };
  }
  class Service {
    constructor(...values) {
      return node.provider === 'class' ? makeNow(this, values) : make(this, begin(values), 'get');
    }
    init() {
      return this.spans[0].finishWith(() => work(this));
    }
  }
  if (node.provider === 'init')
    tenon.Init()(Service.prototype, 'init', { value: Service.prototype.init });
  if (node.disposal === 'known') {
    Service.prototype.dispose = function () {
      return dispose(this);
    };
  }
  return { useClass: Service };
}
