/** What a sink tells the download that is writing to it. */
export interface SinkListener {
  /** The backlog has shrunk. */
  drained(): void;
  failed(error: unknown): void;
}

/** Bytes that an earlier run left. */
export interface Leftover {
  /** The first digits of their file's checksum, if that was known. */
  readonly checksum: string | undefined;
  readonly bytes: AsyncIterable<Uint8Array>;
}

/** Where a download's bytes go. Calls take effect in order, though perhaps not at once. */
export interface Sink {
  listener?: SinkListener;
  /** Bytes written but not yet passed on. */
  readonly backlog: number;
  readonly canRewind: boolean;
  /** Runs once, before all else. Without `isWanted`, whatever was left is thrown away. */
  recover?(isWanted: boolean): Promise<Leftover | undefined>;
  /** Runs at the start of each transfer. It may throw, to refuse the file. */
  expect?(size: number, checksum: string | undefined): void;
  write(bytes: Uint8Array): void;
  /** Forgets all that was written. */
  rewind(): void;
  /** The file is whole and verified. */
  commit?(): Promise<void> | void;
  /** The download failed, or was stopped and has a token. It never rejects. */
  abandon?(isResumable: boolean, hasToken: boolean): Promise<void>;
}

/** A backlog above this slows the transfer. Less would leave a disk idle between writes. */
export const FULL_BACKLOG = 2 * 2 ** 20;
