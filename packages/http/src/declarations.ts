// What handlers declare, for verifying it before traffic. Any function may wrap a handler, and then
// nothing shows which app uses it. So each is also kept here until an app is seen to have it.
import { VerificationError, type Container, type Dependency, type Problem } from '@tenon-di/core';
import { definitions, warnAbout } from '@tenon-di/core/internal';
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
  private readonly doubted = new WeakMap<Container, readonly Declaration[]>();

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
   * may as well be unused, or another app's: so it is a doubt, and only if no container could serve it.
   */
  checkUnclaimed(container: Container, wrappers: readonly object[]): void {
    const unclaimed = this.unclaimed.items;
    const suspects = wrappers.flatMap((wrapper) => this.suspects.get(wrapper) ?? []);
    const doubted = this.doubted.get(container) ?? [];
    const candidates = [...new Set([...unclaimed, ...suspects])].filter(
      (declaration) => !this.claimed.has(declaration) && !doubted.includes(declaration),
    );
    for (const declaration of unclaimed) this.unclaimed.delete(declaration);
    if (problemsOf(container, candidates).length === 0) return;

    const others = this.containers.items.filter((each) => each !== container && !each.disposed);
    const broken = candidates.filter((declaration) =>
      [container, ...others].every((each) => problemsOf(each, [declaration]).length > 0),
    );
    this.doubted.set(container, [...doubted, ...broken]);
    for (const wrapper of wrappers) this.suspects.set(wrapper, broken);
    voiceDoubts(
      container,
      broken.flatMap((declaration) =>
        problemsOf(container, [declaration]).map((problem) => ofUnclaimed(problem, declaration)),
      ),
    );
  }
}

/** Warnings that do not fail even a strict app, which has no way to say that a handler is unused. */
function voiceDoubts(container: Container, doubts: Problem[]): void {
  try {
    warnAbout(container, doubts);
  } catch (error) {
    if (!(error instanceof VerificationError)) throw error;
    for (const { message } of doubts) process.emitWarning(message);
  }
}

const NEVER_PROVIDED = Symbol('tenon.neverProvided');

/** Verifies so that it always fails: what passed would join the container, which would start it. */
export function problemsOf(container: Container, declarations: readonly Declaration[]): Problem[] {
  if (declarations.length === 0) return [];
  try {
    container.verify(NEVER_PROVIDED, ...declarations.map(({ dependency }) => dependency));
  } catch (error) {
    if (!(error instanceof VerificationError)) throw error;
    return error.problems.filter(({ path }) => !path[0]?.includes(NEVER_PROVIDED.description!));
  }
  return [];
}

function ofUnclaimed(problem: Problem, { name }: Declaration): Problem {
  const handler = name === '' ? 'a handler' : `the handler ${name}`;
  return {
    ...problem,
    message:
      `${problem.message}\nThis is for ${handler}, which is wrapped, in a sub-app or not in this app. ` +
      "If it is another app's, give that app its adapter first; if it is unused, do not make it.",
  };
}
