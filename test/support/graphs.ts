import { ContainerBuilder } from 'tenon-di';
import { logged } from './helpers';

/**
 * Builds containers from `{ key: options }`, where `[lifetime, ...deps]` stands for a service that
 * logs its disposal. `reported` has the errors that went to `onError`.
 */
export function workbench() {
  const [log, reported] = [[], []];
  beforeEach(() => void (log.length = reported.length = 0));
  const toOptions = (key, given) =>
    Array.isArray(given) ? logged(log, key, given[0], given.slice(1)) : given;
  const build = (nodes) =>
    Object.entries(nodes)
      .reduce(
        (builder, [key, given]) => builder.add(key, toOptions(key, given)),
        new ContainerBuilder(),
      )
      .build({ onError: (error) => reported.push(...error.errors) });
  return { log, reported, build };
}

/** Options for a factory that throws. */
export const broken = (lifetime, ...deps) => ({
  lifetime,
  deps,
  useFactory: () => {
    throw new Error('broken');
  },
});

/** A lifetime with one owner of its own, which `retire()` replaces. */
export function retirable(rank = 399) {
  let owner;
  const manage = (service) => ({
    ownerFor(asker) {
      (owner ??= service.createOwner()).lendTo(asker);
      return owner;
    },
  });
  const retire = () => {
    owner?.retire();
    owner = undefined;
  };
  return { name: 'retirable', rank, sharing: 'owner', manage, retire };
}
