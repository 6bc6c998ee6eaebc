import { Line } from '../base/line.js';
import { type WaitOptions, type Waiter, wait } from './wait.js';

/** What `read` gives. A close without a code has 1005, and its `data` is its reason. */
export type SocketMessage =
  | { readonly kind: 'text'; readonly data: string }
  | { readonly kind: 'binary'; readonly data: Uint8Array }
  | { readonly kind: 'pong'; readonly data: Uint8Array }
  | { readonly kind: 'close'; readonly data: string; readonly code: number; readonly reason: string };

/** About what a queued message costs beside its data. Counting it bounds a flood of empty messages too. */
const MESSAGE_OVERHEAD = 128;

interface Entry {
  readonly message: SocketMessage;
  next?: Entry;
}

/** Hands messages to readers, both in order of arrival. */
export class MessageQueue {
  // A linked list, since shifting a long array copies it.
  #first: Entry | undefined;
  #last: Entry | undefined;
  #size = 0;
  #end: Error | undefined;
  readonly #readers = new Line<Waiter<SocketMessage>>();

  /** Roughly the bytes that unread messages hold. */
  get size(): number {
    return this.#size;
  }

  put(message: SocketMessage): void {
    const reader = this.#readers.first;
    if (reader) {
      this.#readers.delete(reader);
      return reader.resolve(message);
    }
    const entry = { message };
    if (this.#last) this.#last.next = entry;
    else this.#first = entry;
    this.#last = entry;
    this.#size += sizeOf(message);
  }

  take(options: WaitOptions | undefined): Promise<SocketMessage> {
    return wait('a message', options, (reader) => {
      const entry = this.#first;
      if (entry) {
        this.#first = entry.next;
        if (!entry.next) this.#last = undefined;
        this.#size -= sizeOf(entry.message);
        reader.resolve(entry.message);
      } else if (this.#end) reader.reject(this.#end);
      else this.#readers.add(reader);
      return () => this.#readers.delete(reader);
    });
  }

  /** Once the unread messages are gone, every read fails with `error`. */
  end(error: Error): void {
    this.#end = error;
    for (const reader of this.#readers) if (this.#readers.delete(reader)) reader.reject(error);
  }

  discard(): void {
    this.#first = this.#last = undefined;
    this.#size = 0;
  }
}

function sizeOf({ data }: SocketMessage): number {
  return data.length + MESSAGE_OVERHEAD;
}
