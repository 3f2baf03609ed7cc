import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { Log, until } from './helpers.js';

const MAIN = fileURLToPath(new URL('../../src/main.js', import.meta.url));

/** The service in a process of its own, on a free port of loopback. */
export class Service implements AsyncDisposable {
  readonly log = new Log();
  readonly exitCode: Promise<unknown>;
  stderr = '';
  private readonly child;

  constructor(env: NodeJS.ProcessEnv) {
    this.child = spawn(process.execPath, [MAIN], {
      env: { PORT: '0', DEMO_ACCOUNTS: 'true', ...env },
    });
    createInterface(this.child.stdout).on('line', (line) => this.log.write(line));
    this.child.stderr.on('data', (text: Buffer) => (this.stderr += text.toString()));
    this.exitCode = once(this.child, 'close').then(([code]: unknown[]) => code);
  }

  /** Waits until it listens. */
  async url(): Promise<string> {
    const printed = (): string | undefined =>
      /^curl (http:[^ ]+)\/invoices/m.exec(this.stderr)?.[1];
    await until(() => printed() !== undefined || this.child.exitCode !== null);
    const url = printed();
    if (!url) throw new Error(`It did not start: ${this.stderr}${JSON.stringify(this.log.lines)}`);
    return url;
  }

  terminate(): void {
    this.child.kill('SIGTERM');
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.child.kill('SIGKILL');
    await this.exitCode;
  }
}
