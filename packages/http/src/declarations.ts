// What handlers declare, for verifying it before traffic. Any function may wrap a handler, and then
// nothing shows which app uses it. So each is also kept here until an app is seen to have it.
import type { Container, Dependency, Problem } from '@tenon-di/core';
import { definitions, hintAtAmbient, problemsOf, reportTo } from '@tenon-di/core/internal';
import { WeakList } from './weak-list.js';

export class Declaration {
  readonly name: string;
  readonly dependency: Dependency;

  constructor(name: string, dependency: Dependency) {
    this.name = name;
    this.dependency = dependency;
  }
}

/** A plain enumerable property, which is what tracing and patches of Express copy to a wrapper. */
const DECLARATION = 'tenonDeclaration';

export function declaredBy(handler: object): Declaration | undefined {
  const mark = (handler as { [DECLARATION]?: unknown })[DECLARATION];
  // Another copy of Tenon answers for its own.
  return mark instanceof Declaration ? mark : undefined;
}

/** What verification needs of an adapter that is middleware. */
interface Adapter {
  readonly container: Container;
  readonly ambient: boolean | undefined;
}

/** Enumerable, as the mark of a handler is. */
const ADAPTER = 'tenonAdapter';

/** The handlers of one framework. */
export class Declarations {
  private readonly unclaimed = new WeakList<Declaration>();
  private readonly containers = new WeakList<Container>();
  private readonly claimed = new WeakSet<Declaration>();
  /** The faulty handlers that a function may hide, for the next app that has that function. */
  private readonly suspects = new WeakMap<object, readonly Declaration[]>();
  /** Those that a container has been warned of. */
  private readonly warned = new WeakMap<Container, readonly Declaration[]>();
  /** Containers whose latest adapter has not turned up in an app. A wrapper may hide it. */
  private readonly unclaimedAdapters = new WeakMap<Container, Adapter>();

  declare<H extends { name: string }>(handler: H, dependency: Dependency): H {
    const declaration = new Declaration(handler.name, dependency);
    this.unclaimed.add(declaration);
    definitions.listener?.onHandler(handler.name, dependency);
    return Object.assign(handler, { [DECLARATION]: declaration });
  }

  /** An app was seen to have the handler, so no other has to answer for it. */
  claim(declaration: Declaration): void {
    this.unclaimed.delete(declaration);
    this.claimed.add(declaration);
  }

  /** An adapter serves requests from this container. */
  serve(container: Container): void {
    this.containers.add(container);
  }

  declareAdapter<M extends object>(middleware: M, adapter: Adapter): M {
    this.serve(adapter.container);
    this.unclaimedAdapters.set(adapter.container, adapter);
    return Object.assign(middleware, { [ADAPTER]: adapter });
  }

  /** Its settings, if one of an app's functions is the adapter. */
  claimAdapter(fn: object): Adapter | undefined {
    const adapter = (fn as { [ADAPTER]?: Adapter })[ADAPTER];
    if (adapter !== undefined && this.unclaimedAdapters.get(adapter.container) === adapter)
      this.unclaimedAdapters.delete(adapter.container);
    return adapter;
  }

  /** Verifies the handlers that are among an app's functions, and throws for a faulty one. */
  verify(container: Container, functions: readonly object[]): void {
    const own = functions
      .flatMap((fn) => this.claimAdapter(fn) ?? [])
      .filter((adapter) => adapter.container === container);
    const declared = new Set(functions.flatMap((fn) => declaredBy(fn) ?? []));
    for (const declaration of declared) this.claim(declaration);
    container.verify(...dependenciesOf(declared));
    if (own.length > 0 && own.every(({ ambient }) => ambient === undefined))
      hintAtAmbient(container, dependenciesOf(declared));
  }

  /**
   * What is wrong with the place of the adapter, if a handler would run without it. `placed` is in
   * the order of the app, and `bypasses` says whether a handler's requests are sure to miss an adapter.
   */
  faultOfAdapter<P extends { readonly fn: object }>(
    container: Container,
    placed: readonly P[],
    bypasses: (handler: P, adapter: P) => boolean,
  ): string | undefined {
    const adapters = placed.filter(({ fn }) => this.claimAdapter(fn));
    for (const [i, handler] of placed.entries()) {
      if (!declaredBy(handler.fn)) continue;
      const earlier = adapters.filter((adapter) => placed.indexOf(adapter) < i);
      if (earlier.some((adapter) => !bypasses(handler, adapter))) continue;
      if (earlier.length === 0 && adapters.length > 0) return 'comes after it';
      if (this.unclaimedAdapters.has(container)) return undefined;
      return adapters.length > 0 ? 'is mounted at another path' : 'is not in this app';
    }
    return undefined;
  }

  /**
   * Checks the handlers that an app of `container` may hide in `wrappers`, its other functions. One
   * may as well be unused, or another app's: so it is a hint, and only if no container could serve it.
   */
  checkUnclaimed(container: Container, wrappers: readonly object[]): void {
    const unclaimed = this.unclaimed.items;
    const suspects = wrappers.flatMap((wrapper) => this.suspects.get(wrapper) ?? []);
    const warned = this.warned.get(container) ?? [];
    const candidates = [...new Set([...unclaimed, ...suspects])].filter(
      (declaration) => !this.claimed.has(declaration) && !warned.includes(declaration),
    );
    for (const declaration of unclaimed) this.unclaimed.delete(declaration);
    if (problemsOf(container, dependenciesOf(candidates)).length === 0) return;

    const others = this.containers.items.filter((each) => each !== container && !each.disposed);
    const broken = candidates.filter((declaration) =>
      [container, ...others].every((each) => problemsOf(each, [declaration.dependency]).length > 0),
    );
    this.warned.set(container, [...warned, ...broken]);
    for (const wrapper of wrappers) this.suspects.set(wrapper, broken);
    reportTo(
      container,
      'hint',
      broken.flatMap((declaration) =>
        problemsOf(container, [declaration.dependency]).map((problem) =>
          ofUnclaimed(problem, declaration),
        ),
      ),
    );
  }
}

export const dependenciesOf = (declarations: Iterable<Declaration>): Dependency[] =>
  [...declarations].map(({ dependency }) => dependency);

function ofUnclaimed(problem: Problem, { name }: Declaration): Problem {
  const handler = name === '' ? 'a handler' : `the handler ${name}`;
  return {
    ...problem,
    message:
      `${problem.message}\nThis is for ${handler}, which is wrapped, in a sub-app or not in this app. ` +
      "If it is another app's, give that app its adapter first; if it is unused, do not make it.",
  };
}

/** Warns of what `faultOfAdapter` found. `subApps` is the advice for an app that is inside another. */
export function warnOfAdapter(
  container: Container,
  name: string,
  fault: string,
  subApps: string,
): void {
  const message =
    `a handler needs the request's scope, but ${name} ${fault}.\n` +
    `Fix: put app.use(${name}(container)) before the routes. ` +
    `If this is a sub-app of an app that has it, ${subApps}, or give it the adapter too: a request keeps its one scope.`;
  reportTo(container, 'warning', [{ code: 'SCOPE_REQUIRED', path: [], message }]);
}
