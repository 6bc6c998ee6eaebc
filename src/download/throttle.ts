import { BlazeauthError } from '../base/blazeauth-error.js';
import { platform } from '../transport/platform.js';
import { FULL_BACKLOG } from './sink.js';
import type { Transfer } from './transfer.js';

const MIB = 2 ** 20;
// While another call waits for its reply, a slow stream is read this far ahead to reach it.
const READ_AHEAD = 16 * MIB;
// Where the socket cannot be paused, the most that one stream may hold in memory.
const BUFFER_LIMIT = 64 * MIB;
// A reader that awaits another call before it reads on would otherwise wait for ever.
const BLOCKING_LIMIT = 60_000;

export interface Throttle {
  /** Pauses or resumes the socket to suit the sink's backlog. */
  adjust(): void;
  /** Throws if the sink must not be given more. */
  checkRoom(): void;
  release(): void;
}

/** Slows a stream on the socket to its consumer's pace. `fail` runs if the consumer holds up the session. */
export function createThrottle(transfer: Transfer, fail: (error: BlazeauthError) => void): Throttle {
  const { runtime, state } = transfer.job;
  const { backpressure } = runtime.dispatcher;
  let canPause = platform.rawSockets;
  let cancelTimer: (() => void) | undefined;

  function watchForBlocking(): void {
    cancelTimer = runtime.time.after(BLOCKING_LIMIT, () => {
      if (!backpressure.isInTheWay) return watchForBlocking();
      fail(unreadError(`lay for ${BLOCKING_LIMIT / 1000} s and held up other calls`));
    });
  }

  function adjust(): void {
    // A new socket must be left to restore the session, however much is unread from the old one.
    const backlog = canPause && transfer.isStreaming ? state.sink.backlog : 0;
    cancelTimer?.();
    cancelTimer = undefined;
    if (backlog > READ_AHEAD) watchForBlocking();
    backpressure.press(
      transfer,
      backlog > READ_AHEAD ? 'brimming' : backlog > FULL_BACKLOG ? 'full' : 'none',
    );
  }

  return {
    adjust,
    checkRoom() {
      if (state.sink.backlog > BUFFER_LIMIT) throw unreadError(`passed ${BUFFER_LIMIT / MIB} MiB`);
    },
    release() {
      canPause = false;
      adjust();
    },
  };
}

function unreadError(cause: string): BlazeauthError {
  const message = `The download's unread bytes ${cause}. Read the stream as it comes, or use download().`;
  return new BlazeauthError('limit_exceeded', message);
}
