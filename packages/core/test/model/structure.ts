// Random graphs of classes with modules, marks, interceptors and hooks, and what the manual says of them.
import fc from 'fast-check';
import * as tenon from 'tenon-di';
import { rarely } from './chance';

const node = fc.record({
  // `undefined` is outside any module.
  module: fc.constantFrom(undefined, 0, 0, 1),
  isExported: fc.constantFrom(true, true, false),
  needs: fc.array(fc.record({ back: fc.nat(3), isLazy: rarely(4) }), { maxLength: 2 }),
  // Earlier nodes that intercept its method, uppermost first.
  interceptors: fc.array(fc.nat(3), { maxLength: 2 }),
  marks: fc.nat(2),
  hasStart: fc.boolean(),
  hasStop: fc.boolean(),
  failsToStart: rarely(10),
  isAsync: rarely(3),
});

/** The first `singletons` nodes are singletons, and the rest scoped. Each needs only earlier ones. */
export const structures = fc
  .record({ nodes: fc.array(node, { minLength: 2, maxLength: 6 }), singletons: fc.nat(6) })
  .map(({ nodes, singletons }) =>
    nodes.map((each, i) => {
      const isSingleton = i < singletons;
      const earlier = (back) => (back < i ? [i - 1 - back] : []);
      const needs = each.needs.flatMap(({ back, isLazy }) =>
        earlier(back).map((to) => ({ to, isLazy: isLazy && to < singletons })),
      );
      const interceptors = each.interceptors.flatMap(earlier);
      return {
        ...each,
        isSingleton,
        needs,
        interceptors,
        below: [...needs.map(({ to }) => to), ...interceptors],
        hasStart: isSingleton && each.hasStart,
        hasStop: isSingleton && each.hasStop,
      };
    }),
  );

export const isPrivate = ({ module, isExported }) => module !== undefined && !isExported;

/** Each as `from > to`. */
export const breachesOf = (graph) =>
  graph.flatMap(({ below, module }, from) =>
    [...new Set(below)]
      .filter((to) => isPrivate(graph[to]) && graph[to].module !== module)
      .map((to) => `n${from} > n${to}`),
  );

export const dependsOn = (graph, from, to) =>
  graph[from].below.some((next) => next === to || dependsOn(graph, next, to));

export const Mark = tenon.marker('Mark');

/** Each class logs its hooks and its disposal. `run()` returns the nodes that the call went through. */
export function builderOf(graph, log) {
  const types = [];
  graph.forEach((each, i) => {
    class Type {
      constructor(..._) {}
      run() {
        return [i];
      }
      intercept = (call) => [i, ...call.proceed()];
      init() {}
      async start() {
        await new Promise(setImmediate);
        if (each.failsToStart) throw new Error('planned');
        log.push(['start', i]);
      }
      async stop() {
        await new Promise(setImmediate);
        log.push(['stop', i]);
      }
      dispose() {
        log.push(['dispose', i]);
      }
    }
    Object.defineProperty(Type, 'name', { value: `n${i}` });
    const decorate = (name, decorators) => {
      const { prototype } = Type;
      const descriptor = Object.getOwnPropertyDescriptor(prototype, name);
      Object.defineProperty(
        prototype,
        name,
        Reflect.decorate(decorators, prototype, name, descriptor),
      );
    };
    decorate('run', [
      ...Array.from({ length: each.marks }, (_, mark) => Mark(mark)),
      ...each.interceptors.map((to) => tenon.interceptor(types[to])()),
    ]);
    if (each.isAsync) decorate('init', [tenon.Init()]);
    if (each.hasStart) decorate('start', [tenon.OnStart()]);
    if (each.hasStop) decorate('stop', [tenon.OnStop()]);
    types.push(Type);
  });

  const addModule = (module) => (builder) => {
    graph.forEach((each, i) => {
      if (each.module !== module) return;
      builder.add(types[i], {
        lifetime: each.isSingleton ? 'singleton' : 'scoped',
        deps: each.needs.map(({ to, isLazy }) => (isLazy ? tenon.lazy(types[to]) : types[to])),
      });
      if (module !== undefined) builder.exportOnly(...(each.isExported ? [types[i]] : []));
    });
  };
  return [1, undefined, 0].reduce(
    (it, module) => it.use(addModule(module)),
    new tenon.ContainerBuilder(),
  );
}
