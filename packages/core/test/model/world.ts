// Registers a random graph with Tenon, and checks all that it makes against the model.
import * as tenon from 'tenon-di';
import { current, runInScope } from 'tenon-di/ambient';
import { GONE, VALUE } from './graphs';
import { reaches } from './rules';

const FORMS = { ...tenon, current };
export const Value = tenon.scopeValue('Value');
const keyOf = (to) => (to === VALUE ? Value : `n${to}`);
export class Planned extends Error {}

export class World {
  /** Each instance, in order of creation. */
  made = [];
  disposed = [];
  /** The lazies, factories and owneds that were injected and can be used. */
  handles = [];
  /** [consumer, dependency] instances. */
  uses = [];
  violations = [];
  thrownByDisposers = [];
  delivered = [];
  /** What the model knows of each scope: its parent, name, value and holds. */
  scopes = new Map();
  shared = new Map();
  failed = new Set();

  constructor(readonly graph) {}

  check(condition, violation) {
    if (!condition) this.violations.push(violation);
  }

  build() {
    const builder = new tenon.ContainerBuilder();
    this.graph.forEach((node, key) => builder.add(keyOf(key), this.optionsOf(node, key)));
    this.container = builder.build({ onError: (error) => this.delivered.push(...error.errors) });
    this.scopes.set(this.container, { holds: 0 });
  }

  optionsOf(node, key) {
    if (node.provider === 'alias') return { useExisting: keyOf(node.deps[0].to) };
    const deps = [
      tenon.Scope,
      ...node.deps.map(({ forms, to }) =>
        forms.reduceRight((inner, form) => FORMS[form](inner), keyOf(to)),
      ),
    ];
    const options = {
      deps,
      lifetime: node.lifetime === 'tenant' ? tenon.scopedTo('tenant') : node.lifetime,
    };
    const dispose = (instance) => this.dispose(instance);
    const create = (instance, scope, args) => this.create(instance, key, scope, args);
    const finish = (instance) => this.finish(instance);
    const failOnce = () => {
      if (node.failsOnce && this.failed.size < this.failed.add(key).size) throw new Planned();
    };
    if (node.provider === 'factory' || node.provider === 'asyncFactory') {
      const make = (scope, ...args) => (failOnce(), finish(create({}, scope, args)));
      const use =
        node.provider === 'factory'
          ? { useFactory: make }
          : { useAsyncFactory: (...args) => Promise.resolve().then(() => make(...args)) };
      return { ...options, ...use, dispose: node.disposal === 'known' ? dispose : undefined };
    }
    class Service {
      constructor(scope, ...args) {
        if (node.provider === 'class') failOnce();
        create(this, scope, args);
        if (node.provider === 'class') finish(this);
      }
      async init() {
        await null;
        failOnce();
        finish(this);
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

  create(instance, key, scope, args) {
    const node = this.graph[key];
    Object.assign(instance, { key, scope, args });
    if (node.disposal === 'hidden') instance.dispose = () => this.dispose(instance);
    this.made.push(instance);
    return instance;
  }

  /** A shared instance exists once in the scope that owns it. */
  finish(instance) {
    const { key, scope } = instance;
    if (['singleton', 'tenant', 'scoped'].includes(this.graph[key].lifetime)) {
      const owned = this.shared.get(scope) ?? new Set();
      this.check(!owned.has(key), `n${key} was made twice for one scope`);
      this.shared.set(scope, owned.add(key));
    }
    return instance;
  }

  dispose(instance) {
    this.check(!this.disposed.includes(instance), `n${instance.key} was disposed twice`);
    this.disposed.push(instance);
    // What a caller was given must outlast every hold on its scope.
    this.check(
      !instance.seen || !this.isHeld(instance.scope),
      `n${instance.key} was disposed under a hold`,
    );
    const { disposer } = this.graph[instance.key];
    const end = () => {
      instance.gone = true;
      if (disposer === 'sync' || disposer === 'async') return;
      this.thrownByDisposers.push(new Planned());
      throw this.thrownByDisposers.at(-1);
    };
    for (const [consumer, dependency] of this.uses) {
      if (dependency !== instance || consumer.gone || this.graph[consumer.key].disposal === 'none')
        continue;
      const isInCycle = reaches(
        this.graph,
        instance.key,
        () => true,
        (at) => at === consumer.key,
      );
      this.check(
        isInCycle || this.isReleased(instance.scope, consumer.scope),
        `n${instance.key} was disposed before n${consumer.key}`,
      );
    }
    return disposer === 'sync' || disposer === 'throws' ? end() : Promise.resolve().then(end);
  }

  *chain(scope) {
    for (let at = scope; at !== undefined; at = this.scopes.get(at)?.parent) yield at;
  }

  isHeld(scope) {
    return [...this.scopes].some(
      ([each, { holds }]) => holds > 0 && [...this.chain(each)].includes(scope),
    );
  }

  /** Whether the test itself disposed an owned scope between a consumer and its dependency. */
  isReleased(scope, consumers) {
    const above = [...this.chain(consumers)];
    return [...this.chain(scope)].some((at) => !above.includes(at) && this.scopes.get(at).released);
  }

  /**
   * Checks a value that `scope` gave for a dependency. `context.resolution` has the per-resolution
   * instances, and `context.consumers` the instances that depend on the value.
   */
  inspect(value, { forms: [form, ...inner], to }, scope, context) {
    const rest = { forms: inner, to };
    if (to === GONE && form === 'optional' && !inner.includes('all'))
      return this.check(value === undefined, 'an absent key gave a value');
    if (form === 'optional')
      return this.inspect(value, rest, scope, { ...context, optional: true });
    if (form === 'all') {
      this.check(value.length === (to === GONE ? 0 : 1), 'all gave the wrong number of items');
      return value.forEach((item) => this.inspect(item, rest, scope, context));
    }
    if (form === 'owned') {
      // An owned scope shows itself through the instances that it owns.
      const nested = { parent: scope, holds: 0, isOwned: true };
      const standIn = {};
      this.scopes.set(standIn, nested);
      this.handles.push({ form, value, nested });
      return this.inspect(value.value, rest, standIn, { ...context, resolution: new Map() });
    }
    if (form !== undefined) return void this.handles.push({ form, value, rest, scope, context });
    if (to !== VALUE) return this.inspectInstance(value, to, scope, context);
    const expected = [...this.chain(scope)]
      .map((at) => this.scopes.get(at).value)
      .find((each) => each !== undefined);
    this.check(
      value === expected && (expected !== undefined || context.optional),
      "a scope saw another's value",
    );
  }

  inspectInstance(instance, key, asker, context) {
    const { provider, lifetime, deps } = this.graph[key];
    if (provider === 'alias')
      return this.inspect(instance, deps[0], asker, { ...context, optional: false });
    const owner = {
      singleton: this.container,
      tenant: [...this.chain(asker)].find((at) => this.scopes.get(at).name === 'tenant'),
    }[lifetime];
    const expected = lifetime === 'singleton' || lifetime === 'tenant' ? owner : asker;
    const model = this.scopes.get(expected);
    if (model?.isOwned && !this.scopes.has(instance.scope) && !model.real)
      this.scopes.set((model.real = instance.scope), model);
    this.check(
      instance.key === key && this.scopes.get(instance.scope) === model && model,
      `n${key} came from the wrong scope`,
    );
    this.check(
      lifetime !== 'scoped' || asker !== this.container,
      `scoped n${key} came from the container`,
    );
    if (lifetime === 'transient') this.check(!instance.seen, `transient n${key} was shared`);
    if (lifetime === 'perResolution') {
      this.check(
        context.resolution.has(key) ? context.resolution.get(key) === instance : !instance.seen,
        `n${key} was not one per resolution`,
      );
      context.resolution.set(key, instance);
    }
    if (context.consumer) this.use(context.consumer, instance);
    if (instance.seen) return;
    instance.seen = true;
    deps.forEach((dep, i) =>
      this.inspect(instance.args[i], dep, expected, {
        resolution: context.resolution,
        consumer: instance,
      }),
    );
  }

  /** Keeps `uses` transitive, so that order is checked across what has nothing to dispose. */
  use(consumer, dependency) {
    const above = [
      consumer,
      ...this.uses.filter(([, to]) => to === consumer).map(([from]) => from),
    ];
    const below = [
      dependency,
      ...this.uses.filter(([from]) => from === dependency).map(([, to]) => to),
    ];
    for (const from of above)
      for (const to of below)
        if (!this.uses.some(([a, b]) => a === from && b === to)) this.uses.push([from, to]);
  }

  /** Uses a handle, from `ambient` if it is a `current`. */
  async operate({ form, value, rest, scope, context, nested }, ambient) {
    if (form === 'owned') {
      nested.released = true;
      return value.dispose();
    }
    const fresh = { ...context, resolution: new Map() };
    if (form === 'current')
      return this.inspect(runInScope(ambient, value), rest, ambient, {
        ...fresh,
        consumer: undefined,
      });
    if (form === 'lazy')
      return value.isCreated ? undefined : this.inspect(value.value, rest, scope, fresh);
    return this.inspect(form === 'factory' ? value() : await value(), rest, scope, fresh);
  }
}
