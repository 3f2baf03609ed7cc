// How `inject` learns its types from the place where it is written: its slot. TypeScript fixes a
// handler's parameters at the first overload that gets as far as the handler, be it one of `inject`
// or of the Fastify method around it, so each has to be right, or ruled out, before that.
import type { Readable } from 'node:stream';
import type {
  FastifyError,
  FastifyRequest,
  RawReplyDefaultExpression,
  RouteHandlerMethod,
} from 'fastify';
import type * as Routes from 'fastify/types/route.js';

/** Adds nothing to a return type, but has TypeScript infer from the slot as if it were `Shape`. */
export type AlsoFrom<Parameter, Shape> = [Parameter] extends [never] ? Shape : unknown;

/** Rules an overload out unless `T` is something. */
export type OnlyWith<T> = [T] extends [never] ? never : unknown;

/**
 * The route handler that a slot stands for. @fastify/websocket puts its own overloads first, in
 * which that is the options of `get`, or the WebSocket handler that `route` requires.
 */
export type MistakenRoute<Slot> = [Slot] extends [{ websocket: true; errorHandler?: infer OnError }]
  ? RouteOf<NonNullable<OnError>>
  : [Slot] extends [(socket: infer Socket, request: never) => unknown]
    ? Socket extends { terminate: unknown }
      ? RouteOf<Slot>
      : never
    : never;

type RouteOf<F> = F extends (first: never, request: infer Request, ...rest: never[]) => unknown
  ? Request extends FastifyRequest<
      infer Route,
      infer Server,
      infer Raw,
      infer Schema,
      infer Types,
      infer Config,
      infer Logger
    >
    ? [Route] extends [never]
      ? never
      : RouteHandlerMethod<
          Server,
          Raw,
          RawReplyDefaultExpression<Server>,
          Route,
          Config,
          Schema,
          Types,
          Logger
        >
    : never
  : never;

/** `F` with its dependencies as a first parameter. */
export type Taking<Injected, F> = (
  this: ThisParameterType<F>,
  injected: Injected,
  ...args: F extends (...args: infer A) => unknown ? A : never
) => ResultOf<F>;

export type ResultOf<F> = F extends (...args: never) => infer Result ? Result : unknown;

type Done = (error?: Error | null, payload?: unknown) => void;
/** Without type arguments, Fastify's slots for hooks do not tell which hook they are for. */
type DoneOrPayload = Done & Readable & FastifyError;

/** What follows the reply: as a route's option has it, or else as the slot has, if either says. */
export type HookRest<OfOption, OfSlot> = [OfOption] extends [never[]]
  ? [OfSlot] extends [never[]]
    ? [doneOrPayload: DoneOrPayload, done: Done]
    : OfSlot
  : OfOption;

/** What Fastify has to supply for the parameters that a handler declares after the reply. */
export type Supplied<Rest> = Rest extends [DoneOrPayload, ...infer Others]
  ? [doneOrPayload: unknown, ...others: Others]
  : Extract<Rest extends infer NotInferred ? NotInferred : never, unknown[]>;

/** An async `onRequestAbort` hook gets only the request. Its slot does not show that; its parameters do. */
export type AsAbortHook<Declared, Request, Result> = [Declared, Result] extends [
  [unknown?],
  Promise<unknown>,
]
  ? (request: Request) => Result
  : unknown;

type Callback = (...args: never) => void;
type OneOrMore<T> = T | T[];

// While a route's types are still being inferred, only this alias shows the hook behind an option.
// eslint-disable-next-line @typescript-eslint/ban-ts-comment -- it has to last in the declarations
/** @ts-ignore The first releases of Fastify 5 lack the alias, and do without it. */
export type RouteHooks<F extends Callback> = OneOrMore<Routes.RouteShorthandHook<F>>;
