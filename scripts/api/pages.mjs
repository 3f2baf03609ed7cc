// What the reference has beside the doc comments: its pages, and their order of reading.

export const COMPILER = '@tenon-di/compiler';

/** For each page: what it is for, and the page of the guide that explains it. */
export const PAGES = {
  'tenon-di': ['The builder, the container, decorators, keys and errors.', 'getting-started.md'],
  'tenon-di/express': ['A scope for each Express request, and handlers that use it.', 'http.md'],
  'tenon-di/fastify': ['A scope for each Fastify request, and handlers that use it.', 'http.md'],
  'tenon-di/hono': ['A scope for each Hono request, and middleware that uses it.', 'fetch.md'],
  'tenon-di/fetch': ['A scope for each request of a Fetch handler.', 'fetch.md'],
  'tenon-di/http': ['Graceful shutdown, and scopes for a plain Node server.', 'http.md'],
  'tenon-di/ambient': ['A current scope that follows async calls.', 'jobs-and-tenants.md'],
  'tenon-di/lifetimes': ['What it takes to write a lifetime of your own.', 'lifetimes.md'],
  [COMPILER]: ["The plugin that reads a constructor's full types.", 'toolchains.md'],
};

/** The sections of the main page. What is not listed, there or elsewhere, goes by its kind. */
export const SECTIONS = {
  'Building a container': ['ContainerBuilder', 'Provider', 'scopedTo', 'Lifetime'],
  'Using a container': ['Container', 'Scope', 'KeyedScopes', 'GraphDescription'],
  Decorators: ['Injectable', 'InjectableOptions', 'Inject', 'Init'],
  Keys: ['token', 'scopeValue', 'argument', 'named', 'anyNamed', 'Key', 'Token', 'ScopeValue'],
  'Ways to ask for a service': [
    ...['optional', 'all', 'record', 'lazy', 'factory', 'asyncFactory', 'owned', 'forwardRef'],
    ...['CONSUMER', 'NAME', 'SHUTDOWN_SIGNAL', 'Lazy', 'Owned', 'Dependency', 'Form', 'Resolved'],
  ],
  Errors: ['TenonError', 'VerificationError', 'Problem', 'ErrorCode'],
};

/** Types that are not exported, and that a reader needs all the same. Options are found unlisted. */
export const ALSO_SHOWN = ['Observe', 'ServiceDescription', 'Closable'];
export const UNEXPORTED = 'Types that are not exported';
