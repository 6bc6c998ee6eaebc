import { throwIfAborted } from '../base/throw-if-aborted.js';
import type { Sha256 } from '../transport/contract.js';
import { platform } from '../transport/platform.js';
import { mismatch } from './failures.js';
import type { Sink } from './sink.js';

/** Where the envelope dialect's server will go on with a stream that it stopped. */
export interface Bookmark {
  readonly token: string;
  readonly offset: number;
}

/** What is known of a file and how much of it is in hand, over all of its transfers. */
export class DownloadState<Target extends Sink = Sink> {
  readonly sink: Target;
  received = 0;
  total: number | undefined;
  /** The server's checksum; for a partial file from an earlier run, only its first digits. */
  checksum: string | undefined;
  bookmark: Bookmark | undefined;
  /** Whether any bytes in hand are older than the present transfer, and so may be of another version. */
  isPieced = false;
  /** The file host's `ETag` or `Last-Modified` for the bytes in hand. */
  version: string | undefined;
  /** False once the file host has answered a range with something else. */
  canAskForRange = true;
  #hash: Sha256 | undefined;
  #recovery: Promise<void> | undefined;

  constructor(sink: Target) {
    this.sink = sink;
  }

  /** Readies the download state for one more transfer. */
  async open(canResume: boolean, signal: AbortSignal): Promise<void> {
    this.#hash ??= await platform.createSha256();
    throwIfAborted(signal);
    await (this.#recovery ??= this.#recover(canResume, signal));
    this.isPieced = this.received > 0;
  }

  /** Takes the server's word on the file, and throws if the bytes in hand are of another. */
  expect(size: number, checksum?: string): void {
    const isOtherSum = this.checksum !== undefined && !checksum?.startsWith(this.checksum);
    // Nothing could ever show that a partial file of unknown origin belongs to a file without a checksum.
    const isUnprovable = this.total === undefined && checksum === undefined;
    const isOther = isOtherSum || isUnprovable || size !== (this.total ?? size) || size < this.received;
    if (this.received > 0 && isOther) throw mismatch('the file was replaced meanwhile');
    this.total = size;
    this.checksum = checksum;
    this.sink.expect?.(size, checksum);
  }

  /** Without a checksum, only the file host can tell that a file was replaced by one of the same size. */
  expectVersion(version: string | undefined): void {
    const isOther = this.received > 0 && version !== undefined && version !== (this.version ?? version);
    if (isOther && this.checksum === undefined) throw mismatch('the file was replaced meanwhile');
    this.version = version ?? this.version;
  }

  /** Takes bytes that start at `position` in the file, and skips those that it has already. */
  take(bytes: Uint8Array, position: number): void {
    const end = position + bytes.length;
    if (end > (this.total ?? 0)) throw mismatch(`more than the announced ${this.total} bytes came`);
    if (end <= this.received) return;
    const fresh = position === this.received ? bytes : bytes.subarray(this.received - position);
    this.#hash?.update(fresh);
    this.received = end;
    this.sink.write(fresh);
  }

  /** The SHA-256 of all the bytes in hand. Nothing can be taken afterwards, until `rewind`. */
  digest(): string | undefined {
    return this.#hash?.hex();
  }

  rewind(): void {
    this.received = 0;
    this.#hash = this.total = this.checksum = this.bookmark = this.version = undefined;
    this.sink.rewind();
  }

  async #recover(isWanted: boolean, signal: AbortSignal): Promise<void> {
    const leftover = await this.sink.recover?.(isWanted);
    if (!leftover) return;
    this.checksum = leftover.checksum;
    for await (const bytes of leftover.bytes) {
      throwIfAborted(signal);
      this.#hash?.update(bytes);
      this.received += bytes.length;
    }
  }
}
