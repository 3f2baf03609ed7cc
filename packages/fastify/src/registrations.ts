// Notes which handlers an app is given. `onRoute` would show only routes, and those only after the
// plugins that came first have wrapped them.
import { subscribe } from 'node:diagnostics_channel';
import { declaredBy, takesNoArguments, weakly, type Declaration } from '@tenon-di/http/internal';
import type { FastifyInstance } from 'fastify';
import type { Handler } from './call.js';
import { containerOf, contextsOf, rootOf } from './request.js';
import { declarations, verifyApp, type App, type Use } from './verify-app.js';
import { isWrapper, noteOnResponseHook } from './wrapper.js';

const OTHER_METHODS = ['addHook', 'setErrorHandler', 'setNotFoundHandler', 'addContentTypeParser'];
/** These never get a request. */
const APP_HOOKS = ['onRoute', 'onRegister', 'onReady', 'onListen', 'preClose', 'onClose'];
const OPTIONS_DEPTH = 3;

const apps = new WeakMap<FastifyInstance, App>();
const watched = new WeakSet<App>();

function appOf(instance: FastifyInstance): App {
  const root = rootOf(instance);
  if (!apps.has(root))
    apps.set(root, {
      uses: [],
      errorHandlers: new Set(),
      plugins: [],
      wrappers: [],
      isWatchedFromStart: false,
    });
  return apps.get(root)!;
}

/** Starts to watch the app of `instance`, unless that is under way, and has it verified when ready. */
export function watchApp(instance: FastifyInstance): App {
  const app = appOf(instance);
  if (watched.has(app)) return app;
  watched.add(app);
  rootOf(instance).addHook('onReady', function verifyTenonHandlers() {
    verifyApp(app);
  });
  for (const context of contextsOf(instance)) watchMethods(app, context);
  return app;
}

function watchMethods(app: App, context: FastifyInstance): void {
  const verbs = context.supportedMethods.map((name) => name.toLowerCase());
  for (const method of ['route', 'all', ...verbs, ...OTHER_METHODS]) {
    intercept(context, method, (receiver, args, proceed) => {
      noteCall(app, receiver, method, args);
      return proceed();
    });
  }
  intercept(context, 'register', (receiver, [, options], proceed) => {
    noteOptions(app, options);
    const result = proceed();
    // The plugin may replace a method with one that wraps the handlers, as tracing does.
    receiver.after(() => watchMethods(app, receiver));
    return result;
  });
}

/** Where a plugin will use a handler among its options is not known, so it counts as hidden. */
function noteOptions(app: App, value: unknown, depth = OPTIONS_DEPTH): void {
  if (typeof value === 'function' && declaredBy(value)) app.wrappers.push(value);
  if (typeof value !== 'object' || value === null || depth === 0) return;
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return;
  // Not by reading them, which would call getters.
  for (const option of Object.values(Object.getOwnPropertyDescriptors(value)))
    noteOptions(app, option.value, depth - 1);
}

function noteCall(app: App, instance: FastifyInstance, method: string, args: unknown[]): void {
  const hook = method === 'addHook' ? (args[0] as string) : '';
  if (APP_HOOKS.includes(hook)) return;
  if (method === 'setErrorHandler') app.errorHandlers.add(instance);
  const route = args[0] as string | { url?: string; path?: string } | undefined;
  const url = OTHER_METHODS.includes(method)
    ? undefined
    : typeof route === 'string'
      ? route
      : (route?.url ?? route?.path ?? '');
  const options = args.flatMap((arg): [string, unknown][] =>
    typeof arg === 'object' && arg !== null ? Object.entries(arg) : [[hook, arg]],
  );
  for (const [role, value] of options) {
    if (role === 'config') noteOptions(app, value);
    for (const handler of [value].flat().filter((each) => typeof each === 'function')) {
      if (role === 'onResponse') noteOnResponseHook(instance, handler as Handler);
      const declaration = declaredBy(handler);
      if (declaration === undefined) {
        if (!isWrapper(handler) && !takesNoArguments(handler)) app.wrappers.push(handler);
        continue;
      }
      const use = addUse(app, { declaration, instance, url, method, place: role });
      // Such a hook runs before that of a plugin which is registered later.
      if (hook === 'onRequest') instance.after(() => void (use.container = containerOf(instance)));
    }
  }
}

/**
 * Fastify and its plugins bind a handler to the instance that takes it. That shows those which an
 * app got before Tenon was loaded, and those which a plugin added or keeps to itself.
 */
export function noteBinding(target: unknown, declaration: Declaration): void {
  const instance = target as FastifyInstance | undefined;
  if (typeof instance?.addHook !== 'function') return;
  const app = appOf(instance);
  if (!app.uses.some((use) => use.declaration === declaration))
    addUse(app, { declaration, instance, url: undefined });
}

function addUse(app: App, use: Use): Use {
  declarations.claim(use.declaration);
  app.uses.push(use);
  return use;
}

// A plugin loads after the routes that follow an unawaited `register`, and would miss them.
subscribe(
  'fastify.initialization',
  weakly((message) => {
    const { fastify } = message as { fastify: FastifyInstance };
    // An app of another major version is not Tenon's business, and would refuse the plugin.
    if (fastify.version.startsWith('5.')) watchApp(fastify).isWatchedFromStart = true;
  }),
);

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** It shows through the proxy of another copy of Tenon, or the two would wrap each other without end. */
const INTERCEPTED = Symbol('tenon.intercepted');

/**
 * Has each call of an object's own method go through `around`, unless it does already. The method
 * stays a plain property and keeps its members, both of which a test's spy depends on.
 */
export function intercept<T extends object>(
  target: T,
  name: string,
  around: (receiver: T, args: unknown[], proceed: () => unknown) => unknown,
): void {
  const methods = target as Record<string, Method>;
  if (!Object.hasOwn(target, name) || INTERCEPTED in methods[name]!) return;
  methods[name] = new Proxy(methods[name]!, {
    has: (method, key) => key === INTERCEPTED || key in method,
    apply: (method, receiver: T | undefined, args: unknown[]) =>
      around(receiver ?? target, args, () => method.apply(receiver, args)),
  });
}
