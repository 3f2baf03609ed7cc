// What the metadata of one file reads, before any of it is written.
import { Follower } from '../project/follow.js';
import type { Project } from '../project/project.js';
import type { Module } from '../syntax/module.js';
import { pathOf } from '../syntax/names.js';
import { readClass, type FoundClass, type Slot } from './classes.js';
import { onlyArgumentOf, type Dependency, type Reference } from './dependency.js';
import { Values, type Value } from './values.js';

/** The values behind the names in a slot's type. */
export interface Reading {
  readonly key: Value;
  readonly typeArgument: Value | undefined;
  /** For each factory, if any of them has parameters. */
  readonly parameters: readonly (readonly Value[])[] | undefined;
}

export interface Plan {
  readonly classes: readonly FoundClass[];
  readonly readings: ReadonlyMap<Slot, Reading>;
  readonly follower: Follower;
}

/** The decorator is written, or imported under another name. */
export const namesInjectable = (code: string): boolean =>
  code.includes('tenon-di') && /@[^\s(]*Injectable|Injectable\s*(as\b|\/[*/])/.test(code);

const plans = new WeakMap<Project, Map<Module, Plan>>();

export function planOf(project: Project, module: Module): Plan {
  const known = plans.get(project) ?? new Map<Module, Plan>();
  if (!known.has(module)) plans.set(project, known.set(module, makePlan(project, module)));
  return known.get(module)!;
}

export const valuesIn = ({ key, typeArgument, parameters = [] }: Reading): Value[] => [
  key,
  ...(typeArgument ? [typeArgument] : []),
  ...parameters.flat(),
];

function makePlan(project: Project, module: Module): Plan {
  const follower = new Follower(project, module);
  const values = new Values(project, module, follower);
  const found = module.classes.flatMap(([node, names]) => readClass(node, names, follower) ?? []);
  const isOurs = found.some(({ isInjectable }) => isInjectable) || namesInjectable(module.code);
  const classes = isOurs ? found : [];
  const readings = new Map<Slot, Reading>();
  for (const { parameters = [], properties } of classes) {
    for (const slot of [...parameters, ...properties]) {
      const reading = slot.dependency && read(slot.dependency, values);
      if (reading) readings.set(slot, reading);
    }
  }
  return { classes, readings, follower };
}

function read(dependency: Dependency, values: Values): Reading | undefined {
  const parameters = dependency.parameters.map((list) => list.map((each) => values.of(each)));
  // An argument is a constant. Anything else makes this an ordinary callback, which imports nothing.
  if (parameters.flat().some((value) => value?.is !== 'variable')) return undefined;
  const key = values.of(dependency.key);
  if (key === undefined) return undefined;
  const isPromise = key.is === 'global' && key.path[1] === 'Promise';
  return {
    key,
    typeArgument: isPromise ? undefined : classArgumentOf(dependency.key, values),
    parameters: parameters.flat().length > 0 ? (parameters as Value[][]) : undefined,
  };
}

/** With `import type`, the author has said that the class is not to be loaded for this. */
function classArgumentOf({ type: generic, names }: Reference, values: Values): Value | undefined {
  const type = onlyArgumentOf(generic);
  if (type?.type !== 'TSTypeReference') return undefined;
  const binding = names.value(pathOf(type.typeName)[0] ?? '');
  if (binding?.kind === 'import' && binding.isTypeOnly) return undefined;
  const value = values.of({ type, names });
  return value?.is === 'class' || value?.is === 'unknown' ? value : undefined;
}
