// One pino logger for the process. Each line names the request, tenant and user that it is for.
import pino from 'pino';
import { optional, TenonError, token, type ContainerBuilder } from 'tenon-di';
import { current } from 'tenon-di/ambient';
import { RequestId, TenantId, User } from './context.js';
import { Settings } from './settings.js';

export type Logger = pino.Logger;
export const Logger = token<Logger>('Logger');
export const LogOutput = token<pino.DestinationStream>('LogOutput');

export function logging(builder: ContainerBuilder): void {
  builder
    .add(LogOutput, { useValue: process.stdout })
    .add(Logger, {
      lifetime: 'singleton',
      deps: [
        Settings,
        LogOutput,
        current(optional(RequestId)),
        current(optional(TenantId)),
        current(optional(User)),
      ],
      useFactory(settings, output, requestId, tenant, user) {
        function mixin(): object {
          try {
            return { requestId: requestId(), tenant: tenant(), user: user()?.name };
          } catch (error) {
            // A timer or a socket may log after the request that made it has ended.
            if (error instanceof TenonError && error.code === 'SCOPE_DISPOSED') return {};
            throw error;
          }
        }
        return pino({ level: settings.LOG_LEVEL, mixin }, output);
      },
    })
    .exportOnly(Logger);
}
