import type { CallOptions } from '../calls/call-options.js';
import type { TransferToken } from './token.js';

export interface Progress {
  /** Bytes of the file in hand, those of an earlier transfer included. */
  readonly received: number;
  readonly total: number;
}

/** For a download, `timeout` bounds a stall and not the whole transfer. */
export interface DownloadOptions extends CallOptions {
  readonly onProgress?: ((progress: Progress) => unknown) | undefined;
  /** From `stopDownload`, to go on where that download stopped. */
  readonly resume?: TransferToken | null | undefined;
  /** How many broken transfers in a row to ask for again. The default is 5. */
  readonly retries?: number | undefined;
  /** Takes a file for which the server sends no checksum. One that it does send is always checked. */
  readonly allowUnverified?: boolean | undefined;
}
