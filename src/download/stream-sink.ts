import type { Sink, SinkListener } from './sink.js';

/** Holds a file's chunks until they are read. What is unread at a stop goes to the stream that resumes it. */
export class StreamSink implements Sink {
  listener?: SinkListener;
  onWrite?: () => void;
  backlog = 0;
  /** True until the first chunk is read. */
  canRewind = true;
  #unread: Uint8Array[] = [];

  /** The next chunk, if there is one. */
  read(): Uint8Array | undefined {
    const chunk = this.#unread.shift();
    if (!chunk) return undefined;
    this.canRewind = false;
    this.backlog -= chunk.length;
    this.listener?.drained();
    return chunk;
  }

  write(bytes: Uint8Array): void {
    // A socket's chunks can be views of a buffer that holds other frames, which a reader could see or detach.
    this.#unread.push(bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes));
    this.backlog += bytes.length;
    this.onWrite?.();
  }

  rewind(): void {
    this.#unread = [];
    this.backlog = 0;
  }
}
