import { token } from 'tenon-di';

export interface Config {
  port: number;
  /** Without one, the service runs on an embedded database, in memory. */
  databaseUrl: string | undefined;
}
export const Config = token<Config>('Config');

export function readConfig({ PORT = '3000', DATABASE_URL }: NodeJS.ProcessEnv): Config {
  if (!/^\d+$/.test(PORT) || Number(PORT) > 65_535)
    throw new Error(`PORT must be a port number, but is '${PORT}'.`);
  return { port: Number(PORT), databaseUrl: DATABASE_URL || undefined };
}
