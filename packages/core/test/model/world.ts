// Registers a random graph with Tenon, and checks all that it makes against the model.
import { ContainerBuilder } from 'tenon-di';
import { runInScope } from 'tenon-di/ambient';
import { GONE, leadsTo, VALUE } from './graphs';
import { keyOf, optionsOf, Planned } from './services';

/** What the model knows of a scope. */
export class Place {
  holds = 0;
  /** Its shared instances, by key. */
  shared = new Map();
  /** The script has disposed it. */
  ending = false;
  /** For a keyed scope or a custom lifetime's owner: whether it is retired, and who uses it. */
  isRetired = () => false;
  users = new Set();

  constructor(parent, more = {}) {
    this.chain = [this, ...(parent?.chain ?? [])];
    Object.assign(this, more);
  }

  mayEnd(seen = new Set()) {
    if (seen.has(this) || this.chain.some((at) => at.ending)) return true;
    const isGone = (user, owner) =>
      user.chain.includes(owner)
        ? user.chain.some((at) => at.ending)
        : user.mayEnd(new Set([...seen, this]));
    return this.chain.some(
      (at) => at.isRetired() && [...at.users].every((user) => isGone(user, at)),
    );
  }
}

export class World {
  /** Each instance, in order of creation. */
  made = [];
  disposed = [];
  /** Each instance that a caller was given or could reach, in the order in which that came about. */
  seen = [];
  /** The lazies, factories and owneds that were injected and can be used. */
  handles = [];
  /** [consumer, dependency] instances. */
  uses = [];
  handedBack = [];
  violations = [];
  thrownByDisposers = [];
  delivered = [];
  root = new Place();
  places = [this.root];
  failed = new Set();
  expiries = 0;
  /** A failed start waits for no hold. */
  ignoresHolds = false;

  constructor(readonly graph) {}

  check(condition, violation) {
    if (!condition) this.violations.push(violation);
  }

  build(options) {
    const builder = new ContainerBuilder();
    this.graph.forEach((node, key) => builder.add(keyOf(key), optionsOf(this, node, key)));
    const onError = (error) => this.delivered.push(...error.errors);
    // Random graphs are often doubtful, which changes nothing of how they run.
    this.root.scope = builder.build({ ...options, onError, onWarning() {} });
  }

  open(parent, more) {
    this.places.push(new Place(parent, more));
    return this.places.at(-1);
  }

  isDisposable = ({ key }) => ['known', 'hidden'].includes(this.graph[key].disposal);

  /** An async creation still has what it was given. The container keeps no custom lifetime alive. */
  checkInUse(key, args) {
    for (const arg of args) {
      if (this.graph[arg?.key]?.lifetime === 'custom') continue;
      this.check(!this.disposed.includes(arg), `n${arg?.key} was disposed while n${key} was made`);
    }
  }

  /** Whether a cycle, or an owned scope that the script disposed, lies between the two. */
  mayGoFirst({ key, place }, consumer) {
    const { graph } = this;
    const isBetween = (at) => at.released && !consumer.place.chain.includes(at);
    if (leadsTo(graph, key, consumer.key) || place?.chain.some(isBetween)) return true;
    if (place === undefined) return this.places.some(isBetween);
    // What is lent goes with its own owner, wherever on the way that is.
    const isLent = place?.chain.some((at) => at.isPrivate);
    const hasCycle = graph.some(({ deps }, at) => deps.some(({ to }) => leadsTo(graph, to, at)));
    return isLent && (hasCycle || this.places.some(isBetween));
  }

  dispose(instance) {
    const { key, place } = instance;
    this.check(this.isDisposable(instance), `n${key} was disposed in spite of dispose: false`);
    this.check(!this.disposed.includes(instance), `n${key} was disposed twice`);
    this.disposed.push(instance);
    if (place !== undefined && !this.ignoresHolds) {
      const isHeld = this.places.some(({ holds, chain }) => holds > 0 && chain.includes(place));
      this.check(!isHeld, `n${key} was disposed under a hold`);
      this.check(place.mayEnd(), `n${key} was disposed while its scope was in use`);
    }
    for (const [consumer, dependency] of this.uses) {
      if (dependency !== instance || consumer.gone || !this.isDisposable(consumer)) continue;
      this.check(
        this.mayGoFirst(instance, consumer),
        `n${key} was disposed before n${consumer.key}`,
      );
    }
    const { disposer } = this.graph[key];
    const end = () => {
      instance.gone = true;
      if (disposer === 'sync' || disposer === 'async') return;
      this.thrownByDisposers.push(new Planned());
      throw this.thrownByDisposers.at(-1);
    };
    return disposer === 'sync' || disposer === 'throws' ? end() : Promise.resolve().then(end);
  }

  /**
   * Checks a value that `place` gave for a dependency. `context.resolution` has the per-resolution
   * instances, and `context.consumer` is the instance that depends on the value.
   */
  inspect(value, { forms: [form, ...inner], to }, place, context) {
    const rest = { forms: inner, to };
    if (to === GONE && form === 'optional' && !inner.includes('all'))
      return this.check(value === undefined, 'an absent key gave a value');
    if (form === 'optional')
      return this.inspect(value, rest, place, { ...context, optional: true });
    if (form === 'all') {
      this.check(value.length === (to === GONE ? 0 : 1), 'all gave the wrong number of items');
      return value.forEach((item) => this.inspect(item, rest, place, context));
    }
    if (form === 'owned') {
      const nested = this.open(place);
      if (context.isCall) place.users.add(nested);
      this.handles.push({ form, value, nested });
      const inside = { ...context, resolution: new Map(), isCall: false };
      return this.inspect(value.value, rest, nested, inside);
    }
    if (form !== undefined) return void this.handles.push({ form, value, rest, place, context });
    if (to !== VALUE) return this.inspectInstance(value, to, place, context);
    const expected = place.chain.find((at) => at.value !== undefined)?.value;
    this.check(
      value === expected && (expected !== undefined || context.optional),
      "a scope saw another's value",
    );
  }

  ownerOf(instance, lifetime, asker) {
    if (lifetime === 'singleton') return this.root;
    if (lifetime === 'tenant') return asker.chain.find((at) => at.name === 'tenant');
    if (lifetime !== 'custom') return asker;
    const owner =
      instance.place ??
      this.open(this.root, { isPrivate: true, isRetired: () => this.expiries > 0 });
    if (asker !== this.root && !asker.chain.includes(owner)) owner.users.add(asker);
    return owner;
  }

  inspectInstance(instance, key, asker, context) {
    const { provider, lifetime, deps, handsBack } = this.graph[key];
    if (provider === 'alias')
      return this.inspect(instance, deps[0], asker, { ...context, optional: false, isCall: false });
    if (handsBack) return this.inspectHandedBack(instance, key, context);
    const owner = this.ownerOf(instance, lifetime, asker);
    const isNew = instance.place === undefined;
    instance.place ??= owner;
    owner.scope ??= instance.scope;
    this.check(
      instance.key === key &&
        instance.place === owner &&
        (instance.scope ?? owner.scope) === owner.scope,
      `n${key} came from the wrong scope`,
    );
    this.check(
      lifetime !== 'scoped' || asker !== this.root,
      `scoped n${key} came from the container`,
    );
    const shared =
      { transient: new Map(), perResolution: context.resolution }[lifetime] ?? owner.shared;
    this.check(
      shared.has(key) ? shared.get(key) === instance : isNew,
      `${lifetime} n${key} was not shared as that says`,
    );
    shared.set(key, instance);
    this.seen.push(instance);
    if (context.consumer) this.use(context.consumer, instance);
    if (!isNew) return;
    const below = { resolution: context.resolution, consumer: instance };
    deps.forEach((dep, i) => this.inspect(instance.args[i], dep, owner, below));
  }

  inspectHandedBack(instance, key, { consumer }) {
    if (instance?.key === undefined) return;
    this.check(leadsTo(this.graph, key, instance.key), `n${key} gave what it does not depend on`);
    this.handedBack.push(instance);
    this.seen.push(instance);
    const isKept = this.graph.every(({ lifetime }) => lifetime !== 'custom');
    if (consumer && isKept) this.use(consumer, instance);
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
  async operate({ form, value, rest, place, context, nested }, ambient) {
    if (form === 'owned') {
      nested.released = nested.ending = true;
      return value.dispose();
    }
    const fresh = { ...context, resolution: new Map(), isCall: context.isCall || form !== 'lazy' };
    if (form === 'current')
      return this.inspect(runInScope(ambient.scope, value), rest, ambient, {
        ...fresh,
        consumer: undefined,
      });
    if (form === 'lazy')
      return value.isCreated ? undefined : this.inspect(value.value, rest, place, fresh);
    return this.inspect(form === 'factory' ? value() : await value(), rest, place, fresh);
  }
}
