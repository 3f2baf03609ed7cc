import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { Inject, Injectable, SHUTDOWN_SIGNAL } from 'tenon-di';
import { ABORT_SIGNAL } from 'tenon-di/http';
import { Timeline, type Step } from './timeline.js';

const MAX_UNSENT_BYTES = 256 * 1024;

/** Sends the timeline to one visitor, as server-sent events. */
@Injectable()
export class EventStream {
  constructor(
    private readonly timeline: Timeline,
    @Inject(ABORT_SIGNAL) private readonly gone: AbortSignal,
    @Inject(SHUTDOWN_SIGNAL) private readonly stopping: AbortSignal,
  ) {}

  /** Ends when the visitor leaves, or at a shutdown, which would otherwise have to wait for it. */
  async sendTo(response: ServerResponse): Promise<void> {
    const send = (step: Step): void => {
      // Steps would pile up for a visitor who has stopped reading. A browser connects again.
      if (response.writableLength > MAX_UNSENT_BYTES) response.destroy();
      else response.write(`data: ${JSON.stringify(step)}\n\n`);
    };
    response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
    response.flushHeaders();
    this.timeline.on('step', send);
    const over = AbortSignal.any([this.gone, this.stopping]);
    if (!over.aborted) await once(over, 'abort');
    this.timeline.off('step', send);
    response.end();
  }
}
