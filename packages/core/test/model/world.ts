// Registers a random graph with Tenon, and checks all that it makes against the model.
import { runInScope } from 'tenon-di/ambient';
import { ARGUMENTS, GONE, isLongLived, leadsTo, listFor, NAMED_SCOPES, VALUE } from './edges';
import { Place } from './place';
import { nameOf, Registrations } from './registrations';
import { Planned } from './services';
import { Watcher } from './watcher';

/** Whether nothing provides what some forms are around. A record lacks only what it requires. */
function isAbsent({ forms, to }) {
  const inRecord = forms.includes('record') ? forms.slice(forms.indexOf('record')) : [];
  return to === GONE && !inRecord.includes('optional') && !inRecord.includes('all');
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

  /** How often each feature was seen at work. */
  reached = {};
  calls = 0;
  graph;
  registrations;
  watcher = new Watcher(this);

  constructor(readonly app) {
    this.graph = app.graph;
    this.registrations = new Registrations(this);
  }

  note(feature) {
    this.reached[feature] = (this.reached[feature] ?? 0) + 1;
  }

  check(condition, violation) {
    if (!condition) this.violations.push(violation);
  }

  build({ codegen = undefined, isObserved = false } = {}) {
    const observe = isObserved ? this.watcher.start() : undefined;
    // The second of two failing creations comes here too, by itself.
    const onError = (error) => this.delivered.push(...(error.errors ?? []));
    // Random graphs are often doubtful, which changes nothing of how they run.
    this.root.scope = this.registrations.builder.build({
      codegen,
      observe,
      onError,
      onWarning() {},
    });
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
    const span = this.watcher.enter('dispose', instance.key);
    instance.spans.push(span);
    return span.finishWith(() => this.checkDisposal(instance));
  }

  checkDisposal(instance) {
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
   * instances, and `context.consumer` is the instance that depends on the value. `context.given`
   * has the arguments of the call, and `context.unset` the scope value that waits for an `owned`.
   */
  inspect(value, { forms: [form, ...inner], to, supplies }, place, context) {
    const rest = { forms: inner, to, supplies };
    if (form === 'optional' && isAbsent(rest) && !inner.includes('all'))
      return this.check(value === undefined, 'an absent key gave a value');
    if (form === 'record') {
      this.note('record');
      this.check(Object.keys(value).join() === 'it', 'a record has other names');
      return this.inspect(value.it, rest, place, context);
    }
    if (form === 'optional' && inner.length > 0 && inner.every((each) => each === 'record')) {
      // The whole record goes missing with its scope value or argument.
      const isMissing = value === undefined;
      const wanted = isMissing ? { ...rest, forms: [] } : rest;
      return this.inspect(value, wanted, place, { ...context, optional: isMissing });
    }
    if (form === 'optional')
      return this.inspect(value, rest, place, { ...context, optional: true });
    if (form === 'all') {
      this.check(value.length === (isAbsent(rest) ? 0 : 1), 'all gave the wrong number of items');
      return value.forEach((item) => this.inspect(item, rest, place, context));
    }
    if (form === 'owned') {
      const nested = this.open(place, { value: context.unset, isCalled: true });
      if (context.isCall) place.users.add(nested);
      this.handles.push({ form, value, nested });
      const inside = { ...context, resolution: new Map(), isCall: false, unset: undefined };
      return this.inspect(value.value, rest, nested, inside);
    }
    if (form !== undefined) return void this.handles.push({ form, value, rest, place, context });
    if (ARGUMENTS.includes(to)) return this.inspectArgument(value, to, context);
    if (to !== VALUE) return this.inspectInstance(value, to, place, context);
    const setter = place.chain.find((at) => at.value !== undefined);
    const expected = setter?.value;
    if (setter?.isCalled) this.note('scope value of a call');
    this.check(
      value === expected && (expected !== undefined || context.optional),
      "a scope saw another's value",
    );
  }

  inspectArgument(value, argument, { given, optional }) {
    const expected = given?.[argument];
    this.note(expected === undefined ? 'unsupplied argument' : 'argument');
    if (expected !== undefined && given.depth > 1) this.note('argument further down');
    if (expected !== undefined && given.isAwaited) this.note('argument of an async service');
    this.check(
      value === expected && (expected !== undefined || optional),
      `${argument} was ${value}, and not ${expected}`,
    );
  }

  ownerOf(instance, lifetime, asker) {
    if (lifetime === 'singleton') return this.root;
    if (NAMED_SCOPES.includes(lifetime)) return asker.chain.find((at) => at.name === lifetime);
    if (lifetime !== 'custom') return asker;
    const owner =
      instance.place ??
      this.open(this.root, { isPrivate: true, isRetired: () => this.expiries > 0 });
    if (asker !== this.root && !asker.chain.includes(owner)) owner.users.add(asker);
    return owner;
  }

  inspectInstance(instance, key, asker, context) {
    const node = this.graph[key];
    const { provider, lifetime, deps, handsBack } = node;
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
    this.check(instance.name === nameOf(node, key), `n${key} was given another name`);
    this.note(this.registrations.featureOf(key));
    if (node.isUnstated && lifetime !== 'transient') this.note('default lifetime');
    if (lifetime === 'session') this.note('second named scope');
    const outer = isLongLived(node) ? undefined : context.given;
    const isAwaited = ['asyncFactory', 'init'].includes(provider);
    const given = outer && { ...outer, depth: outer.depth + 1, isAwaited };
    const below = { resolution: context.resolution, consumer: instance, given };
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
    const isCall = context.isCall || form !== 'lazy';
    const fresh = { ...context, resolution: new Map(), isCall, given: undefined };
    if (form === 'current')
      return this.inspect(runInScope(ambient.scope, value), rest, ambient, {
        ...fresh,
        consumer: undefined,
      });
    if (form === 'lazy')
      return value.isCreated ? undefined : this.inspect(value.value, rest, place, fresh);
    const call = ++this.calls;
    const given = Object.fromEntries(
      listFor(rest, rest.forms).map((key) => [key, `${key} of call ${call}`]),
    );
    const result = value(...Object.values(given));
    return this.inspect(form === 'factory' ? result : await result, rest, place, {
      ...fresh,
      given: { ...given, depth: 0 },
      unset: given[VALUE],
    });
  }
}
