import { Declarations } from '@tenon-di/http/portable';

/** What `verifyRoutes` looks for among an app's routes. */
export const declarations = new Declarations();
