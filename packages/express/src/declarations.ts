import { Declarations } from '@tenon-di/http/internal';

/** What `verifyRoutes` looks for among an app's functions. */
export const declarations = new Declarations();
