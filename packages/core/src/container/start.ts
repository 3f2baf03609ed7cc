import { singleton } from '@tenon-di/lifetimes';
import { disposal, shutdown, stores } from '@tenon-di/lifetimes/internal';
import type { Service } from '../plan/plan.js';
import type { Entries } from '../resolution/entries.js';
import { readTimeout, startWithin } from './timeouts.js';

/** Carries out `container.start()`. */
export class Starter {
  private readonly entries: Entries;
  /** The clean-up after a failure, which every call that failed waits for. */
  private abandoning: Promise<void> | undefined = undefined;

  constructor(entries: Entries) {
    this.entries = entries;
  }

  async start(options: unknown): Promise<void> {
    const { container, plan, traits } = this.entries.engine;
    const timeoutMs = readTimeout(this.entries, 'start', options);
    const isAwaited = (service: Service): boolean =>
      service.lifetime === singleton && traits.awaited.has(service);
    const eager = plan.services.filter((service) => service.eager);
    const independent = eager.filter((service) => !traits.async.has(service));
    this.checkOpen();
    const createAll = async (): Promise<void> => {
      await this.create([...plan.services.filter(isAwaited), ...independent]);
      await this.create(eager);
    };
    try {
      await (timeoutMs === undefined
        ? createAll()
        : startWithin(this.entries, timeoutMs, createAll));
    } catch (error) {
      shutdown.announce(container);
      // A disposal that the app began goes on at its own pace.
      if (!disposal.hasBegun(container)) this.abandoning = stores.abandon(container, error);
      await this.abandoning;
      throw error;
    }
  }

  private async create(services: Service[]): Promise<void> {
    const { entries } = this;
    await Promise.all(
      services.map((service) =>
        // As a collection of one, so that a promise does not adopt a singleton that has a `then`.
        entries.forStart({ kind: 'all', items: [service] }).enterAsync(entries.engine.container),
      ),
    );
    this.checkOpen();
  }

  private checkOpen(): void {
    const { container } = this.entries.engine;
    if (disposal.hasBegun(container)) throw stores.disposedError(container, 'start');
  }
}
