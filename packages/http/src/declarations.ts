// What handlers declare, for verifying it before traffic. Any function may wrap a handler, and then
// nothing shows which app uses it. So each is also kept here until an app is seen to have it.
import type { Container, Dependency, Problem } from '@tenon-di/core';
import { definitions, problemsOf, reportTo } from '@tenon-di/core/internal';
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

/** The handlers of one framework. */
export class Declarations {
  private readonly unclaimed = new WeakList<Declaration>();
  private readonly containers = new WeakList<Container>();
  private readonly claimed = new WeakSet<Declaration>();
  /** The faulty handlers that a function may hide, for the next app that has that function. */
  private readonly suspects = new WeakMap<object, readonly Declaration[]>();
  /** Those that a container has been warned of. */
  private readonly warned = new WeakMap<Container, readonly Declaration[]>();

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
