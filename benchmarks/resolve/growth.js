// Operations whose cost must not depend on `size`, the number of other things in the container.
import { all, ContainerBuilder, lazy, optional, owned, Scope } from '@tenon-di/core';

class Row {
  dispose() {}
}
const down = new Error('down');
const fail = () => {
  throw down;
};
const failing = (action) => () => {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('It did not fail.');
};

/** A container that has made `size` disposable singletons. */
function crowded(size, add = (builder) => builder) {
  const builder = add(new ContainerBuilder().add(Row));
  const keys = Array.from({ length: size }, (_, i) => `s${i}`);
  for (const key of keys) builder.add(key, { useClass: Row, lifetime: 'singleton' });
  const container = builder.build();
  for (const key of keys) container.get(key);
  return container;
}

function tenantsOf(size) {
  const tenants = new ContainerBuilder().build().keyedScopes({ name: 'tenant' });
  for (let i = 0; i < size; i++) tenants.createScope(i).dispose();
  return tenants;
}

export const operations = {
  tenant(size) {
    const tenants = tenantsOf(size);
    return () => tenants.createScope(1).dispose();
  },
  eviction(size) {
    const tenants = tenantsOf(size);
    return () => (tenants.evict(1), tenants.createScope(1).dispose());
  },
  failure(size) {
    const deps = [Row, owned(Row), lazy(Row)];
    const container = crowded(size, (builder) =>
      builder.add('client', { useFactory: fail, deps, lifetime: 'singleton' }),
    );
    return failing(() => container.get('client'));
  },
  miss(size) {
    const container = crowded(size);
    return failing(() => container.get('absent'));
  },
  form(size) {
    const container = crowded(size);
    let i = 0;
    return () => [container.get(all('s1')), container.get(optional(`input ${i++}`))];
  },
  handBack(size) {
    const scope = crowded(size, (builder) =>
      builder.add('same', { useFactory: (own) => own.get('s1'), deps: [Scope] }),
    ).createScope();
    for (let i = 0; i < size; i++) scope.get(Row);
    return () => scope.get('same');
  },
};
