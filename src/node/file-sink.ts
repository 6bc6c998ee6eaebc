import { open, stat, type FileHandle } from 'node:fs/promises';
import type { Leftover, Sink, SinkListener } from '../download/sink.js';
import { diskError } from './disk-error.js';
import { PartialFile } from './partial-file.js';
import { removeFile, retryWhileLocked } from './retry-while-locked.js';

const READ_SIZE = 2 ** 20;
// Flushing while bytes still arrive leaves the commit little to wait for.
const FLUSH_EVERY = 16 * 2 ** 20;

/** Writes beside the target and renames at the end, so the target is always the old file or the whole new one. */
export class FileSink implements Sink {
  listener?: SinkListener;
  backlog = 0;
  readonly canRewind = true;
  readonly #target: string;
  readonly #partial: PartialFile;
  #handle!: FileHandle;
  #mode = 0o666;
  /** How many bytes the partial file holds. */
  #length = 0;
  /** Chunks for the next system call, which takes all that arrive during the one before it. */
  #batch: Uint8Array[] | undefined;
  /** The disk work so far. After a failure no later step runs. */
  #work: Promise<unknown> = Promise.resolve();
  /** A flush that is running beside the writes, or one that failed. */
  #flush: Promise<void> | undefined;
  #unflushed = 0;

  constructor(target: string) {
    this.#target = target;
    this.#partial = new PartialFile(target);
  }

  recover(isWanted: boolean): Promise<Leftover | undefined> {
    return this.#queue(async () => {
      const old = await stat(this.#target).catch((error: NodeJS.ErrnoException) => {
        // The partial file's name may be shorter, so this would otherwise show only at the end.
        if (error.code === 'ENAMETOOLONG') throw error;
      });
      // The rename would put a plain file in the place of a device or a pipe.
      if (old && !old.isFile()) {
        throw Object.assign(new Error('The target is no plain file'), {
          code: old.isDirectory() ? 'EISDIR' : 'EFTYPE',
        });
      }
      const isClaimed = await this.#partial.claim(isWanted);
      // The next version of a private file is private from its first byte.
      if (old) this.#mode = (old.mode & 0o666) | 0o600;
      this.#handle = await (isClaimed ? this.#reopen('r+') : open(this.#partial.path, 'wx', this.#mode));
      this.#length = (await this.#handle.stat()).size;
      return isClaimed ? { checksum: this.#partial.checksum, bytes: this.#readBack() } : undefined;
    });
  }

  expect(_size: number, checksum: string | undefined): void {
    this.#inBackground(() => this.#partial.relabel(checksum));
  }

  write(bytes: Uint8Array): void {
    this.backlog += bytes.length;
    if (this.#batch) return void this.#batch.push(bytes);
    const batch = [bytes];
    this.#inBackground(async () => {
      if (this.#batch === batch) this.#batch = undefined;
      await this.#append(batch);
      if (this.#unflushed >= FLUSH_EVERY && !this.#flush) this.#flushEarly();
      this.listener?.drained();
    });
    this.#batch = batch;
  }

  rewind(): void {
    this.#inBackground(async () => {
      await this.#flush;
      this.#length = 0;
      // A new file, since the last owner of this one may be alive in another container, and still writing.
      await this.#handle.close();
      await removeFile(this.#partial.path);
      this.#handle = await this.#reopen('wx');
    });
  }

  commit(): Promise<void> {
    return this.#queue(async () => {
      // A program that is being updated must stay executable. Some file systems have no modes.
      const old = await stat(this.#target).catch(() => {});
      if (old) await this.#handle.chmod(old.mode & 0o777).catch(() => {});
      await this.#flush;
      // Without this, a power cut could leave the new name on bytes that never reached the disk.
      await this.#handle.datasync();
      await this.#handle.close();
      await this.#partial.publish();
    });
  }

  async abandon(isResumable: boolean, hasToken: boolean): Promise<void> {
    await this.#work.catch(() => {});
    const closed = this.#handle?.close().catch(() => {});
    // Closing waits for a flush, which on a slow disk takes longer than an abort may.
    if (!this.#flush) await closed;
    // A later download can trust the bytes only by their checksum, or by the token.
    const canBeTrusted = hasToken || this.#partial.checksum !== undefined;
    await this.#partial.release(isResumable && canBeTrusted && this.#length > 0);
  }

  /** A name that is in use, or was a moment ago, may be held by another program. */
  #reopen(flags: 'r+' | 'wx'): Promise<FileHandle> {
    return retryWhileLocked(() => open(this.#partial.path, flags, this.#mode));
  }

  #queue<Result>(step: () => Promise<Result>): Promise<Result> {
    this.#batch = undefined;
    const done = this.#work.then(() =>
      step().catch((error: unknown) => Promise.reject(diskError(this.#target, error))),
    );
    this.#work = done;
    return done;
  }

  #inBackground(step: () => Promise<void>): void {
    this.#queue(step).catch((error: unknown) => this.listener?.failed(error));
  }

  /** The system tells of a failed write-back only once, so that failure is kept for the commit. */
  #flushEarly(): void {
    this.#unflushed = 0;
    this.#flush = this.#handle.datasync().then(() => (this.#flush = undefined));
    this.#flush.catch(() => {});
  }

  /** A disk that is filling up takes only a part, and fails at the next call. */
  async #append(chunks: Uint8Array[]): Promise<void> {
    const size = chunks.reduce((sum, { length }) => sum + length, 0);
    const { bytesWritten } = await this.#handle.writev(chunks, this.#length);
    this.#length += bytesWritten;
    this.#unflushed += bytesWritten;
    this.backlog -= bytesWritten;
    if (bytesWritten < size) await this.#append([Buffer.concat(chunks).subarray(bytesWritten)]);
  }

  /** Reads up to where the writing will go on. Each chunk is good only until the next is asked for. */
  async *#readBack(): AsyncIterable<Uint8Array> {
    const buffer = new Uint8Array(READ_SIZE);
    for (let position = 0; position < this.#length;) {
      const size = Math.min(READ_SIZE, this.#length - position);
      const { bytesRead } = await this.#queue(() => this.#handle.read(buffer, 0, size, position));
      if (bytesRead === 0) this.#length = position;
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }
}
