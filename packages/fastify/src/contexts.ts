import type { FastifyInstance } from 'fastify';

/** An encapsulation context and those around it, from which it inherits. */
export function contextsOf(instance: FastifyInstance): FastifyInstance[] {
  const parent = Object.getPrototypeOf(instance) as FastifyInstance | null;
  return parent?.addHook === undefined ? [instance] : [instance, ...contextsOf(parent)];
}

export const rootOf = (instance: FastifyInstance): FastifyInstance => contextsOf(instance).at(-1)!;
