export { ABORT_SIGNAL } from '@tenon-di/http';
export { action, inject } from './inject.js';
export { tenonFastify, type TenonFastifyOptions } from './plugin.js';
export { REPLY, REQUEST } from './request.js';
