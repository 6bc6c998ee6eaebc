import type { RawSocket } from '../transport/contract.js';
import type { Slot } from './rate-limiter.js';

/** An open socket, as the dispatcher and the heartbeat use it. */
export interface Link {
  readonly socket: RawSocket;
  /** When the last frame arrived, by `Time.elapsed`. */
  heardAt: number;
  /** Reserved before the dial, so that the first packet never waits for the pacer. */
  slot: Slot | undefined;
  /** Set by a flat download, which one revision of the server answers with binary frames. True if it was theirs. */
  claimBinary?: () => boolean;
}
