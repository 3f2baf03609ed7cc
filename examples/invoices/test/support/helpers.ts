import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance, LightMyRequestResponse } from 'fastify';
import type { Draft } from '../../src/invoicing/invoice.js';

export interface Line {
  level: number;
  msg: string;
  requestId?: string;
  tenant?: string;
  user?: string;
  reference?: string;
  url?: string;
  statusCode?: number;
  err?: { message: string };
}

/** Stands in for `LogOutput`. */
export class Log {
  readonly lines: Line[] = [];

  write(text: string): void {
    this.lines.push(JSON.parse(text) as Line);
  }

  of(msg: string): Line[] {
    return this.lines.filter((line) => line.msg === msg);
  }
}

export const draft = (reference: string, rest: Partial<Draft> = {}): Draft => ({
  reference,
  customer: reference,
  cents: 100,
  dueOn: '2999-01-01',
  ...rest,
});

export const OVER_LIMIT = { cents: 2_000_000 };

/** A GET, or a POST if there is a payload. */
export function ask(
  app: FastifyInstance,
  token: string,
  url: string,
  payload?: object,
): Promise<LightMyRequestResponse> {
  const headers = { authorization: `Bearer ${token}` };
  return app.inject({ method: payload ? 'POST' : 'GET', url, headers, payload });
}

export async function until(condition: () => boolean | Promise<boolean>): Promise<void> {
  for (const deadline = Date.now() + 120_000; !(await condition()); await sleep(10))
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${condition.toString()}`);
}
