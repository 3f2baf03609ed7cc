import { Inject, Injectable, scopeValue } from 'tenon-di';

/** Each app sets this on the request's scope, so the domain needs no framework. */
export const RequestId = scopeValue<string>('RequestId');

@Injectable({ lifetime: 'scoped' })
export class Logger {
  constructor(@Inject(RequestId) private readonly requestId: string) {}

  info(message: string): void {
    console.log(JSON.stringify({ requestId: this.requestId, message }));
  }
}
