// As CommonJS, since its ES build has imports that Node cannot resolve.
import { createRequire } from 'node:module';

export const { InjectorContext } = createRequire(import.meta.url)('@deepkit/injector');
