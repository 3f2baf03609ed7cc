// One pino logger for the process. Each line names the request, tenant and user that it is for.
import pino from 'pino';
import { optional, record, TenonError, token, type ContainerBuilder } from 'tenon-di';
import { current } from 'tenon-di/ambient';
import { RequestId, TenantId, User } from './context.js';
import { Settings } from './settings.js';

export type Logger = pino.Logger;
export const Logger = token<Logger>('Logger');
export const LogOutput = token<pino.DestinationStream>('LogOutput');

const context = record({
  requestId: optional(RequestId),
  tenant: optional(TenantId),
  user: optional(User),
});

export function logging(builder: ContainerBuilder): void {
  builder
    .add(LogOutput, { useValue: process.stdout })
    .add(Logger, {
      lifetime: 'singleton',
      deps: [Settings, LogOutput, current(context)],
      useFactory(settings, output, readContext) {
        function mixin(): object {
          try {
            const { requestId, tenant, user } = readContext();
            return { requestId, tenant, user: user?.name };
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
