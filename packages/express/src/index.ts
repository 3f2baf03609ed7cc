export { ABORT_SIGNAL } from '@tenon-di/http';
export { action, inject, injectError, injectParam } from './inject.js';
export { tenonExpress } from './middleware.js';
export { REQUEST, RESPONSE } from './request.js';
export { verifyRoutes } from './verify-routes.js';
