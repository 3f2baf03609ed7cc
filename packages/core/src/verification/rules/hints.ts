// What a sound program may have, but most often by mistake. None of these fails a `strict` build.
import { lifetimes } from '@tenon-di/lifetimes/internal';
import { sourceOf } from '../../keys/classes.js';
import { isKey, nameOf } from '../../keys/key.js';
import { passesThrough, type Service } from '../../plan/plan.js';
import { Tracer } from '../../plan/tracer.js';
import type { Registration } from '../../registration/registration.js';
import { isProvided, type Registry } from '../../registration/registry.js';
import type { Inspection, Rule } from '../finding.js';
import { isUse } from './registrations.js';
import { NEEDS_NAMED_SCOPE, singletonReach } from './scopes.js';

const severity = 'hint';

export function hints(registry: Registry): Rule[] {
  const ofCalls: Rule = (inspection) => {
    if (inspection.batch.isFirst)
      for (const rule of [missedOverride, providerObject, lostMember]) rule(inspection);
  };
  const { scopes, statesLifetime } = registry.settings;
  return [
    ofCalls,
    loadedTwice(),
    memberAndService(),
    ...(statesLifetime ? [] : [lifetimeUnstated()]),
    ...(scopes ? [jobOutOfReach(scopes)] : []),
  ];
}

/** A `replace` or `decorate` of a class whose instances the graph makes under other keys only. */
function missedOverride({ batch, registry, report }: Inspection): void {
  const { plan } = batch;
  for (const key of new Set([
    ...registry.onlyReplaced(),
    ...registry.decorators.map((each) => each.key),
  ])) {
    const { added, fallback, replacement } = registry.calls.get(key)!;
    if (added.length > 0 || fallback !== undefined) continue;
    const own = plan.byKey.get(key) as Service | undefined;
    if (own === undefined || Array.isArray(own) || batch.edgesTo.get(own)?.some(isUse)) continue;
    const makesIt = (each: Pick<Service, 'key' | 'recipe' | 'target'>): boolean =>
      each.recipe === 'class' && each.target === key && each.key !== key;
    const families = [...plan.families.values()].map(({ registration }) => registration);
    const other =
      plan.families.get(key)?.registration ?? families.find(makesIt) ?? plan.services.find(makesIt);
    if (other === undefined) continue;
    const [name, verb] = [nameOf(key), replacement ? 'replace' : 'decorate'];
    const base = (other.key as { anyNameOf?: unknown }).anyNameOf;
    const right = base === undefined ? nameOf(other.key) : `anyNamed(${nameOf(base)})`;
    report({
      severity,
      code: 'UNUSED_REPLACEMENT',
      cause: `${name} is ${verb}d, but nothing asks for it: the graph has it only as ${nameOf(other.key)}, which stays as it is.`,
      path: [own],
      fix: `write ${verb}(${right}, { ... }). If ${name} is asked for by itself too, say so with tryAdd(${name}).`,
    });
  }
}

/** Nest lists `{ provide, useClass }` among its classes. */
function providerObject({ registry: { listings, calls }, report }: Inspection): void {
  for (const source of listings.flatMap(({ sources }) => sources)) {
    const isModule =
      typeof source !== 'object' ||
      source === null ||
      Symbol.toStringTag in source ||
      '__esModule' in source;
    const key = isModule ? undefined : (source as { provide?: unknown }).provide;
    if (!isKey(key) || (calls.has(key) && isProvided(calls.get(key)!))) continue;
    report({
      severity,
      code: 'INVALID_REGISTRATION',
      cause: `addAll() was given { provide: ${nameOf(key)}, ... }, but it takes only classes, so that registers nothing for ${nameOf(key)}.`,
      path: [],
      fix: `write add(${nameOf(key)}, { ... }), with its useClass, useValue or useFactory.`,
    });
  }
}

/** A module that runs twice makes its factories anew. */
const isSameProvider = (a: Registration, b: Registration): boolean =>
  a.target === b.target ||
  (a.recipe === b.recipe &&
    /actory$/.test(a.recipe) &&
    sourceOf(a.target as object) === sourceOf(b.target as object));

function lostMember({ batch, registry: { calls }, report }: Inspection): void {
  for (const { key, added, fallback, losers } of calls.values()) {
    if (losers === undefined || added.length > 0) continue;
    const lost = losers.find((each) => each.multi && !isSameProvider(each, fallback!));
    if (lost === undefined) continue;
    const name = nameOf(key);
    report({
      severity,
      code: 'DUPLICATE_REGISTRATION',
      cause: `${lost.recipe === 'class' ? nameOf(lost.target) : 'a member'} is left out of all(${name}): its tryAdd() lost to an earlier one.`,
      path: [batch.plan.byKey.get(key) ?? []].flat().slice(0, 1),
      fix: `use add(${name}, { ..., multi: true }) for each member. If only one is meant, drop the other call.`,
    });
  }
}

const isSharedClass = ({ recipe, lifetime }: Service): boolean =>
  recipe === 'class' && lifetime.sharing !== 'none';

function memberAndService(): Rule {
  const members = new Map<unknown, Service>();
  return ({ batch, pathTo, report }) => {
    for (const service of batch.services)
      if (service.origin === 'member' && isSharedClass(service))
        members.set(service.target, service);
    if (members.size === 0) return;
    for (const service of batch.services) {
      const member =
        service.origin !== 'member' && service.key === service.target && members.get(service.key);
      if (!member || !isSharedClass(service)) continue;
      report({
        severity,
        code: 'SECOND_INSTANCE',
        cause: `${service.name} is a ${member.lifetime.name} member of ${member.name}, and a service of its own, so it exists twice.`,
        path: pathTo(service),
        fix: `for one instance, add(${member.name}, { useExisting: ${service.name}, multi: true }); for two, give the member a subclass or a factory.`,
      });
    }
  };
}

/** A singleton class that is found after `build()`, and is the copy of one that the graph has. */
function loadedTwice(): Rule {
  const byName = new Map<string, object[]>();
  let read = 0;
  return ({ batch, pathTo, report }) => {
    if (batch.isFirst) return;
    for (const service of batch.services) {
      if (service.origin !== 'found' || !service.isSingleton) continue;
      while (read < batch.firstId) {
        const { key, recipe, target } = batch.plan.services[read++]!;
        for (const type of new Set([key, recipe === 'class' && target])) {
          if (typeof type !== 'function') continue;
          if (!byName.has(nameOf(type))) byName.set(nameOf(type), []);
          byName.get(nameOf(type))!.push(type);
        }
      }
      const { name, key } = service;
      if (
        !byName
          .get(name)
          ?.some((other) => other !== key && sourceOf(other) === sourceOf(key as object))
      )
        continue;
      report({
        severity,
        code: 'SECOND_INSTANCE',
        cause: `the singleton ${name} was found after build(), and has the name and source of another class in the graph, so it exists twice.`,
        path: pathTo(service),
        fix: `look for a module that is loaded twice, as by two paths or after jest.resetModules(). If both are meant, add(${name}).`,
      });
    }
  };
}

/** An async factory with a disposer is a connection, and few are meant to be opened at each injection. */
function lifetimeUnstated(): Rule {
  const hinted = new WeakSet<object>();
  return ({ batch, traits, pathTo, report }) => {
    if (!traits.async.any) return;
    for (const service of batch.services) {
      const { recipe, dispose, blueprint, origin, name } = service;
      if (recipe !== 'asyncFactory' || !dispose || blueprint.lifetime || blueprint.replaces)
        continue;
      // These can only be transient, or take their lifetime from another.
      if (origin === 'decorator' || service.asksForConsumer || traits.argument.has(service))
        continue;
      // A family has one registration for all its names.
      if (hinted.has(service.family ?? service)) continue;
      hinted.add(service.family ?? service);
      report({
        severity,
        code: 'LIFETIME_UNSTATED',
        cause: `${name} has an async factory and a disposer, but no lifetime, so each injection opens another.`,
        path: pathTo(service),
        fix: "give it lifetime: 'singleton' or 'scoped', or 'transient' if that is meant.",
      });
    }
  };
}

/** A job opens directly in its opener's scope, so it is in none of the scopes that the builder lists after that. */
function jobOutOfReach(scopes: readonly string[]): Rule {
  const depthOf = ({ lifetime }: Service): number =>
    scopes.indexOf(lifetimes.scopeNameOf(lifetime)!);
  const needy = new Tracer({ ...NEEDS_NAMED_SCOPE, compare: (a, b) => depthOf(b) - depthOf(a) });
  const find = singletonReach(
    (edge) => needy.has(edge.to) && passesThrough(edge, 'owned') && !passesThrough(edge, 'current'),
    (service) => depthOf(service) >= 0,
  );
  return ({ batch, report }) => {
    needy.extend(batch);
    if (!needy.any) return;
    for (const [path, { from, to }] of find(batch)) {
      const [opener, end] = [path[0]!, needy.endOf(to)!];
      if (depthOf(end) <= depthOf(opener)) continue;
      report({
        severity,
        code: 'SCOPE_REQUIRED',
        cause: `${opener.implementation} makes owned(${to.name}) directly in its '${scopes[depthOf(opener)]}' scope, where ${end.name} finds no '${scopes[depthOf(end)]}' scope.`,
        path: [...path, ...needy.pathFrom(to)],
        culprit: from,
        fix: `make ${opener.name} ${end.lifetime.name}, or inject current(owned(${to.name})) from tenon-di/ambient, which opens the scope in the caller's if the adapter has { ambient: true }.`,
      });
    }
  };
}
