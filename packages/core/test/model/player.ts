// Does the steps of a random script to a World.
import { TenonError } from 'tenon-di';
import { settle } from '../../../../test/support/helpers';
import { takesArgument } from './arguments';
import { ARGUMENTS, FETCH, has, leadsTo, NAMED_SCOPES, reaches, VALUE } from './edges';
import { Value } from './registrations';
import { codesOfGet } from './rules';
import { Planned } from './services';
import { World } from './world';

/** Whether a graph has, below `key`, what it takes for a resolution to fail with `code`. */
function canFail(graph, key, code) {
  const culprits = {
    ASYNC_REQUIRED: (at) => ['asyncFactory', 'init'].includes(graph[at]?.provider),
    SCOPE_VALUE_MISSING: (at) => at === 'value',
    SCOPE_REQUIRED: (at) => at === 'value' || (graph[at] && graph[at].lifetime !== 'singleton'),
  };
  const starts = key === undefined ? [...graph.keys()] : [key];
  return code in culprits && starts.some((at) => reaches(graph, at, () => true, culprits[code]));
}

export class Player {
  /** The code or class of each error that a step ended with. */
  errors = [];
  releases = [];
  pending = [];
  keyed = new Map();
  /** Whether anything may have been disposed. */
  ending = false;

  refusals = new Map();

  constructor(app, options) {
    const world = (this.world = new World(app));
    world.build(options);
    this.places = [world.root];
    this.tenants = world.root.scope.keyedScopes({
      name: 'tenant',
      setup: (scope, key) => {
        const place = world.open(world.root, { scope, name: 'tenant', value: `of ${key}` });
        scope.set(Value, place.value);
        this.keyed.set(key, place);
      },
    });
    this.nest(this.nest(world.root, 'tenant', true), 'session', true);
  }

  nest(parent, name, hasValue, scope = parent.scope.createScope({ name })) {
    const value = hasValue ? `value ${this.places.length}` : undefined;
    if (hasValue) scope.set(Value, value);
    this.places.push(this.world.open(parent, { scope, name, value }));
    return this.places.at(-1);
  }

  /** The codes with which a `get` is refused, because of what is verified only then. */
  refusalsOf(edge) {
    const { graph, registrations } = this.world;
    const { forms, to, supplies } = edge;
    const isPlain = forms.length === 0 && !takesArgument(graph, to);
    if (isPlain && registrations.verified.includes(to)) return [];
    const text = `${forms} ${to} ${supplies}`;
    if (!this.refusals.has(text)) this.refusals.set(text, codesOfGet(this.world.app, edge));
    return this.refusals.get(text);
  }

  /** Whether a node below `key` gets something from its `Scope`, and is refused with `code`. */
  isFetchRefused(key, code) {
    const { graph } = this.world;
    return graph.some(
      ({ deps: [edge] }, at) =>
        edge &&
        has(edge, FETCH) &&
        (key === undefined || leadsTo(graph, key, at)) &&
        this.refusalsOf({ forms: [], to: edge.to }).includes(code),
    );
  }

  /** Asks a scope for a dependency. A factory is then called. */
  get(place, method, edge) {
    const { world } = this;
    const refusals = this.refusalsOf(edge);
    const ask = () => place.scope[method](world.registrations.dependencyOf(edge));
    const inspect = (value) => {
      world.inspect(value, edge, place, { resolution: new Map() });
      if (edge.forms.length > 0) return world.operate(world.handles.at(-1), place);
    };
    const refused = async () => {
      const error = await (async () => void (await ask()))().catch((thrown) => thrown);
      if (error?.code === 'SCOPE_DISPOSED') throw error;
      world.note('refused get');
      world.check(refusals.includes(error?.code), `n${edge.to} gave ${error}, not ${refusals}`);
    };
    const served = () => (method === 'get' ? inspect(ask()) : ask().then(inspect));
    this.attempt(refusals.length > 0 ? refused : served, edge.to);
  }

  attempt(action, key) {
    const { world } = this;
    const outcome = (async () => action())().catch((error) => {
      if (error instanceof AggregateError) return void world.delivered.push(...error.errors);
      this.errors.push(error.code ?? error.constructor.name);
      if (error instanceof Planned) return;
      const mayBeDisposed = this.ending || world.ignoresHolds;
      const isExpected =
        error instanceof TenonError &&
        (error.code === 'SCOPE_DISPOSED'
          ? mayBeDisposed
          : canFail(world.graph, key, error.code) || this.isFetchRefused(key, error.code));
      world.check(isExpected, error);
    });
    this.pending.push(outcome);
  }

  /** Starts a step. Only `tick` is waited for. */
  play({ action, on, what }) {
    const { world, places } = this;
    // Mostly the inner scopes, where more can be resolved.
    const place = places[Math.max(on % places.length, on % 3)];
    const { scope } = place;
    const key = what % world.graph.length;
    const tenant = `tenant ${what % 2}`;
    const call = (form) => {
      const supplies = [[...ARGUMENTS, VALUE], [VALUE, ...ARGUMENTS.toReversed()], [ARGUMENTS[0]]];
      const forms = on % 2 ? [form] : [form, 'owned'];
      const takers = [...world.graph.keys()].filter((at) => takesArgument(world.graph, at));
      const to = takers.at(-1 - (what % 3)) ?? key;
      this.get(place, 'get', { forms, to, supplies: supplies[on % 3] });
    };
    const actions = {
      resolve: () => this.get(place, 'get', { forms: [], to: key }),
      resolveAsync: () => this.get(place, 'getAsync', { forms: [], to: key }),
      call: () => call('factory'),
      callAsync: () => call('asyncFactory'),
      use: () => {
        const handle = world.handles.at(-1 - (what % (world.handles.length || 1)));
        if (handle === undefined) return;
        this.ending ||= handle.form === 'owned';
        this.attempt(() => world.operate(handle, place), handle.rest?.to);
      },
      open: () => this.attempt(() => this.nest(place, undefined, what % 2 === 0)),
      openNamed: () => this.attempt(() => this.nest(place, NAMED_SCOPES[on % 2], what % 2 === 0)),
      openKeyed: () =>
        this.attempt(() => {
          const request = this.tenants.createScope(tenant);
          const owner = this.keyed.get(tenant);
          owner.users.add(this.nest(owner, undefined, false, request));
        }),
      evict: () => {
        this.ending = true;
        if (this.keyed.has(tenant)) this.keyed.get(tenant).isRetired = () => true;
        this.tenants.evict(tenant);
      },
      expire: () => {
        this.ending = true;
        world.expiries++;
      },
      start: () => {
        if (what >= 30) return;
        world.ignoresHolds = true;
        this.attempt(() => world.root.scope.start());
      },
      hold: () => {
        if (scope.disposed) return;
        const release = scope.hold();
        // A hold cannot bring back what a nested disposal has begun on, so only earlier ones count.
        const counts = this.ending ? 0 : 1;
        place.holds += counts;
        this.releases.push(() => ((place.holds -= counts), release()));
      },
      release: () => this.releases.shift()?.(),
      dispose: () => (place !== world.root || what < 20) && this.dispose(place),
      tick: () => (what % 2 ? settle() : Promise.resolve()),
    };
    return actions[action]();
  }

  dispose(place) {
    this.ending = place.ending = true;
    this.attempt(() => place.scope.dispose());
  }

  async finish() {
    this.dispose(this.world.root);
    for (const release of this.releases) release();
    await Promise.all(this.pending);
    await settle();
    this.world.watcher.finish();
    return this.world;
  }
}
