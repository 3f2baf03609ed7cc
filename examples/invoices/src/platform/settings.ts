import { token } from 'tenon-di';
import { z } from 'zod';

const whole = (min: number, max: number): z.ZodType<number> =>
  z.coerce.number().int().min(min).max(max);

const schema = z.object({
  HOST: z.string().default('127.0.0.1'),
  PORT: whole(0, 65_535).default(3000),
  DATABASE_URL: z.url({ protocol: /^postgres(ql)?$/ }).optional(),
  PGLITE_DIR: z.string().optional(),
  DEMO_ACCOUNTS: z.stringbool().optional(),
  LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  CREDIT_LIMIT_CENTS: whole(1, Number.MAX_SAFE_INTEGER).default(1_000_000),
  OVERDUE_CHECK_MS: whole(1, 86_400_000).default(60_000),
  SHUTDOWN_DELAY_MS: whole(0, 20_000).default(0),
});

export type Settings = z.infer<typeof schema>;
export const Settings = token<Settings>('Settings');

/** Throws one error that names every faulty variable. An empty variable counts as unset. */
export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const given = Object.fromEntries(Object.entries(env).filter(([, value]) => value !== ''));
  const result = schema.safeParse(given);
  if (!result.success) throw new Error(`Invalid settings:\n${z.prettifyError(result.error)}`);
  return result.data;
}
