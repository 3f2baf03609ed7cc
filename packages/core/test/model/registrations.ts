// Registers the nodes of a random graph with a builder.
import * as tenon from 'tenon-di';
import { current } from 'tenon-di/ambient';
import { CALLS, FETCH, GONE, has, listFor, NAMED_SCOPES, ARGUMENTS, VALUE } from './edges';
import { sourceOf, verifiedKeys } from './rules';
import { providerOf } from './services';

const FORMS = { ...tenon, current, record: (it) => tenon.record({ it }) };
export const Value = tenon.scopeValue('Value');
const OTHER_KEYS = {
  [VALUE]: Value,
  [GONE]: GONE,
  ...Object.fromEntries(ARGUMENTS.map((name) => [name, tenon.argument(name)])),
};

const called = (name, type) => Object.defineProperty(type, 'name', { value: name });
const names = [];

/** What `NAME` gives a node. */
export function nameOf({ source, nameKind }, key) {
  if (source !== 'named' && source !== 'family') return undefined;
  const text = `name${key}`;
  names[key] ??= { string: text, number: key, symbol: Symbol(text), class: called(text, class {}) };
  return names[key][nameKind];
}

/** The id of each service ends in its key: `n3`, or `n1[name3]`. */
export const keyInId = (id) => Number(/(\d+)\D*$/.exec(id)?.[1]);

export const lifetimeNameOf = ({ lifetime }) =>
  NAMED_SCOPES.includes(lifetime) ? `scopedTo('${lifetime}')` : lifetime;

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

export class Registrations {
  builder;
  providers;
  verified;

  constructor(readonly world) {
    const { graph, options } = world.app;
    this.verified = verifiedKeys(graph);
    this.builder = new tenon.ContainerBuilder(options);
    this.providers = graph.map((node, key) =>
      node.provider === 'alias' ? {} : providerOf(world, node, (values) => this.read(key, values)),
    );
    const classes = graph.flatMap((node, key) => this.register(node, key) ?? []);
    if (classes.length > 0) this.builder.addAll({ ...classes });
  }

  keyOf(to) {
    if (to in OTHER_KEYS) return OTHER_KEYS[to];
    const node = this.world.graph[to];
    if (['listed', 'base'].includes(sourceOf(node))) return this.providers[to].useClass;
    const name = nameOf(node, to);
    return name === undefined ? `n${to}` : tenon.named(`n${node.familyOf ?? to}`, name);
  }

  dependencyOf(edge) {
    return edge.forms.reduceRight((inner, form, i) => {
      if (!CALLS.includes(form)) return FORMS[form](inner);
      const list = listFor(edge, edge.forms.slice(i + 1)).map((key) => OTHER_KEYS[key]);
      return FORMS[form](inner, list.length > 0 ? list : undefined);
    }, this.keyOf(edge.to));
  }

  /** How a node came to be provided, for the tally of what the runs reach. */
  featureOf(key) {
    const { graph } = this.world;
    const when = this.verified.includes(key) ? '' : 'late ';
    return graph[key].familyOf === undefined ? when + sourceOf(graph[key]) : 'second name';
  }

  /** Returns the classes that it leaves to `addAll`. */
  register(node, key) {
    const { builder } = this;
    if (node.familyOf !== undefined) return;
    const { useClass, ...options } = this.optionsOf(node, key);
    const source = sourceOf(node);
    if (source === 'listed' || source === 'base') {
      tenon.Injectable(options)(called(`n${key}`, useClass));
      return source === 'base' ? [useClass, class extends useClass {}] : [useClass];
    }
    const family = () => tenon.anyNamed(`n${key}`);
    // No name is left for this family, so its fault is never seen.
    if (source === 'named') builder.add(family(), { useExisting: GONE });
    builder.add(source === 'family' ? family() : this.keyOf(key), {
      ...options,
      ...(useClass && { useClass }),
    });
  }

  optionsOf(node, key) {
    if (node.provider === 'alias') return { useExisting: this.keyOf(node.deps[0].to) };
    const own = node.deps.filter((edge) => !has(edge, FETCH)).map((it) => this.dependencyOf(it));
    const deps = [
      ...(node.takesRecord ? [tenon.record({ ...own })] : own),
      ...(node.takesConsumer ? [tenon.CONSUMER] : []),
      ...(takesName(node) ? [tenon.NAME] : []),
      ...(node.takesScope ? [tenon.Scope] : []),
    ];
    return {
      deps,
      lifetime: node.isUnstated ? undefined : this.lifetimeOf(node),
      dispose: node.disposal === 'refused' ? false : undefined,
      ...this.providers[key],
    };
  }

  lifetimeOf({ lifetime }) {
    if (NAMED_SCOPES.includes(lifetime)) return tenon.scopedTo(lifetime);
    return lifetime === 'custom' ? expiring(this.world) : lifetime;
  }

  /** Takes apart what the code of a registration was given. */
  read(registered, [...values]) {
    const { graph } = this.world;
    const node = graph[registered];
    const scope = node.takesScope ? values.pop() : undefined;
    const name = takesName(node) ? values.pop() : undefined;
    if (node.takesConsumer) values.pop();
    const last = graph.length - 1;
    const isSecond = graph[last].familyOf === registered && name === nameOf(graph[last], last);
    const args = node.takesRecord ? Object.values(values[0]) : values;
    return { key: isSecond ? last : registered, args, name, scope };
  }
}

/** Some that have no name ask for it too. */
const takesName = ({ source, nameKind }) =>
  source === 'named' || source === 'family' || nameKind === 'symbol';
