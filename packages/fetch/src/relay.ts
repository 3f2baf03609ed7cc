// Stands between a body and the server, since nothing else shows when a body is over.
import type { Lease } from '@tenon-di/core/internal';
import { TIMERS } from './timers.js';

/** A buffered body may come in several chunks. A stream that is always ready must not be drained. */
const MAX_CHUNKS_AHEAD = 16;

type Read = ReturnType<ReadableStreamDefaultReader<Uint8Array>['read']>;

interface Watcher {
  readonly onRead: () => void;
  readonly onEnd: () => void;
  /** The body has failed, or the server has cancelled it. */
  readonly onBreak: (reason: unknown) => void;
}

export class Relay {
  private readonly reader: ReadableStreamDefaultReader<Uint8Array>;
  private readonly lease: Lease;
  /** The reads of `readAhead`, which are still to be passed on. */
  private readonly ahead: Read[] = [];
  private cancelled: { readonly reason: unknown } | undefined = undefined;

  constructor(body: ReadableStream<Uint8Array>, lease: Lease) {
    this.reader = body.getReader();
    this.lease = lease;
  }

  /** Gives the whole body if it comes in this turn of the event loop, as a buffered one does. */
  async readAhead(): Promise<Uint8Array | Blob | undefined> {
    let stopTimer!: () => void;
    const late = new Promise<void>((resolve) => (stopTimer = TIMERS.after(0, resolve)));
    const chunks: Uint8Array[] = [];
    try {
      while (chunks.length <= MAX_CHUNKS_AHEAD) {
        const read = this.read();
        this.ahead.push(read);
        const result = await Promise.race([read, late]);
        if (result === undefined) break;
        if (result.done) return chunks.length === 1 ? chunks[0] : new Blob(chunks);
        chunks.push(result.value);
      }
    } catch {
      // The server gets the failure when it comes to that read.
    } finally {
      stopTimer();
    }
    return undefined;
  }

  /** The stream for the server to read. */
  passOn({ onRead, onEnd, onBreak }: Watcher): ReadableStream<Uint8Array> {
    return new ReadableStream<Uint8Array>(
      {
        pull: async (controller) => {
          onRead();
          try {
            const { done, value } = await (this.ahead.shift() ?? this.read());
            // A body that was cut short must not look whole to whoever still reads it.
            if (this.cancelled) return controller.error(this.cancelled.reason);
            if (!done) return controller.enqueue(value);
            controller.close();
            onEnd();
          } catch (error) {
            controller.error(error);
            onBreak(error);
          }
        },
        cancel: onBreak,
      },
      // So that it pulls only when the server reads.
      { highWaterMark: 0 },
    );
  }

  cancel(reason: unknown): void {
    this.cancelled = { reason };
    // It rejects if the body has failed, or its own `cancel` does, and nobody is left to tell.
    this.lease.enter(() => this.reader.cancel(reason)).catch(() => {});
  }

  private read(): Read {
    return this.lease.enter(() => this.reader.read());
  }
}
