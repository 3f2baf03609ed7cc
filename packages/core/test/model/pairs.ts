// Graphs that can be written and asked in several ways, which must not change the answer.
import fc from 'fast-check';
import { anyNamed, ContainerBuilder, named, optional, record, scopeValue, token } from 'tenon-di';

const node = fc.record({
  provider: fc.constantFrom('factory', 'factory', 'value'),
  lifetime: fc.constantFrom('scoped', 'scoped', 'transient', 'singleton', undefined),
  isFamily: fc.boolean(),
  needs: fc.array(fc.record({ back: fc.nat(3), ifSignedIn: fc.boolean() }), { maxLength: 2 }),
  readsUser: fc.constantFrom(false, false, true),
  isDecorated: fc.boolean(),
  isReplaced: fc.constantFrom(false, false, true),
});

export const graphs = fc.record({
  nodes: fc.array(node, { minLength: 1, maxLength: 5 }),
  isSignedIn: fc.boolean(),
  defaultLifetime: fc.constantFrom('transient', 'scoped'),
});

/** What two scopes are given for the last node, which objects they share, and what is disposed. */
export async function answerOf(
  { nodes, isSignedIn, defaultLifetime },
  { isAsync, isLate, inRecord, byValue },
) {
  const User = scopeValue('User');
  const disposed = [];
  const builder = new ContainerBuilder({ defaultLifetime });
  const bases = nodes.map((_, i) => token(`n${i}`));
  const keys = bases.map((base) => named(base, 'x'));

  nodes.forEach((each, i) => {
    const { provider, lifetime, isFamily, needs, readsUser, isDecorated, isReplaced } = each;
    const registered = isFamily ? anyNamed(bases[i]) : keys[i];
    const dispose = () => disposed.push(i);
    const deps = needs
      .filter(({ back }) => back < i)
      .map(({ back, ifSignedIn }) =>
        ifSignedIn ? optional(record({ user: User, it: keys[i - 1 - back] })) : keys[i - 1 - back],
      );
    if (readsUser) deps.push(User);
    const make = (...args) => ({ node: i, args });
    const factory =
      isAsync && lifetime === 'scoped'
        ? { useAsyncFactory: async (...args) => make(...args) }
        : { useFactory: make };
    builder.add(
      registered,
      provider === 'value'
        ? { useValue: make(), dispose }
        : { ...factory, deps, lifetime, dispose },
    );
    if (isReplaced)
      builder.replace(registered, byValue ? { useValue: new Fake() } : { useClass: Fake });
    if (!isDecorated) return;

    // A decorator of a name that asks for that name gets the plain key for itself.
    builder.add(bases[i], { useValue: 'plain' });
    class Decorator {
      constructor(...args) {
        Object.assign(this, { args: inRecord ? Object.values(args[0]) : args });
      }
    }
    const parts = { inner: keys[i], plain: bases[i] };
    builder.decorate(keys[i], {
      useClass: Decorator,
      deps: inRecord ? [record(parts)] : Object.values(parts),
    });
  });

  const top = keys.at(-1);
  let container;
  try {
    if (!isLate) builder.add('user', { useFactory: (_) => {}, deps: [top], lifetime: 'transient' });
    container = builder.build();
    container.verify(top);
  } catch (error) {
    if (error.problems === undefined) throw error;
    return { isRefused: true };
  }
  const results = [];
  for (let i = 0; i < 2; i++) {
    const scope = container.createScope();
    if (isSignedIn) scope.set(User, 'ann');
    try {
      results.push(isAsync ? await scope.getAsync(top) : scope.get(top));
    } catch (error) {
      // What a failure leaves made depends on the order, which async creations do not keep.
      return { code: error.code };
    }
  }
  await container.dispose();
  return { results: withIdentities(results), disposed: disposed.sort() };
}

class Fake {}

/** A value is one object for all scopes, so a fake's own identity does not count. */
function withIdentities(results) {
  const seen = [];
  return JSON.stringify(results, (_, value) => {
    if (value instanceof Fake) return 'fake';
    if (value?.args === undefined) return value;
    return seen.includes(value) ? seen.indexOf(value) : (seen.push(value), value);
  });
}
