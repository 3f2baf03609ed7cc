export { ABORT_SIGNAL, REQUEST } from '@tenon-di/fetch';
export { CONTEXT } from './context.js';
export { inject } from './inject.js';
export { tenonHono } from './middleware.js';
export { streaming } from './streaming.js';
export { verifyRoutes } from './verify-routes.js';
