import { BlazeauthError } from '../base/blazeauth-error.js';
import type { Sink } from './sink.js';

/** Collects a file in one buffer of its announced size. */
export class MemorySink implements Sink {
  readonly backlog = 0;
  readonly canRewind = true;
  bytes: Uint8Array<ArrayBuffer> = new Uint8Array(0);
  readonly #limit: number;
  #length = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  expect(size: number): void {
    if (size > this.#limit) throw tooLarge(size, `over limits.maxDownloadBytes (${this.#limit})`);
    try {
      if (size !== this.bytes.length) this.bytes = new Uint8Array(size);
    } catch {
      throw tooLarge(size, 'more than this runtime can hold in memory');
    }
  }

  write(bytes: Uint8Array): void {
    this.bytes.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  rewind(): void {
    this.#length = 0;
  }
}

function tooLarge(size: number, cause: string): BlazeauthError {
  const message = `The file has ${size} bytes, ${cause}. Use downloadStream() or downloadToFile().`;
  return new BlazeauthError('limit_exceeded', message);
}
