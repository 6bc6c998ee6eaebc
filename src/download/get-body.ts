import { BlazeauthError } from '../base/blazeauth-error.js';
import { onAbort } from '../base/on-abort.js';
import type { Time } from '../calls/clock.js';
import type { HttpFailure, HttpResponse } from '../transport/contract.js';
import { platform } from '../transport/platform.js';
import { RecoverableFailure, downloadError, interruption, mismatch } from './failures.js';
import { FULL_BACKLOG } from './sink.js';
import type { Transfer } from './transfer.js';

/** Reads a presigned URL from where the download state stands, at the sink's pace. No error holds the URL. */
export async function getBody(transfer: Transfer, url: string): Promise<void> {
  const { runtime, state, timeout } = transfer.job;
  const { tls, proxy } = runtime.settings.network;
  const request = new AbortController();
  const { signal } = request;
  transfer.signal.throwIfAborted();
  const stopWatching = onAbort(transfer.signal, () => request.abort(null));
  const watchdog = startWatchdog(runtime.time, timeout, () => {
    const message = `The file host sent nothing for ${timeout} ms. Try again, or allow more time.`;
    request.abort(new BlazeauthError('timed_out', message, { retryable: true }));
  });
  signal.addEventListener('abort', () => transfer.onDrain());
  try {
    const headers = state.received > 0 ? { Range: `bytes=${state.received}-` } : undefined;
    // The pins are the service's keys. The file host is another party, and the checksum vouches for it.
    const response = await platform.get(url, {
      tls: tls && { ...tls, pins: undefined },
      proxy,
      headers,
      signal,
    });
    transfer.position = startOf(response, state.received);
    watchdog.feed();
    for await (const bytes of response.body) {
      signal.throwIfAborted();
      transfer.take(bytes);
      while (state.sink.backlog > FULL_BACKLOG && !signal.aborted) {
        watchdog.hold();
        await new Promise<void>((resolve) => (transfer.onDrain = resolve));
      }
      watchdog.feed();
    }
  } catch (error) {
    // Once every byte is in, the checksum decides, however the answer ends.
    if (state.received === state.total && !(error instanceof RecoverableFailure)) return;
    signal.throwIfAborted();
    if (error instanceof RecoverableFailure || error instanceof BlazeauthError) throw error;
    const { kind, message } = error as HttpFailure;
    if (kind === 'untrusted') {
      throw downloadError(`the file host is not trusted (${message}). Check the tls option`, false, error);
    }
    throw interruption(`the link to the file host broke (${message})`, error);
  } finally {
    watchdog.stop();
    stopWatching();
    request.abort(null);
  }
}

/** Where in the file a response's body starts. A host that ignores `Range` starts from the beginning. */
function startOf(response: HttpResponse, wanted: number): number {
  const { status } = response;
  if (status === 200) return 0;
  if (status === 416 && wanted > 0) throw mismatch('the file host does not have the rest of it');
  // Hosts differ in how they refuse a URL that has expired, so every refusal earns a fresh one.
  if (status !== 206) throw interruption(`the file host answered HTTP ${status}`);
  // A browser hides this header unless the host exposes it.
  const start = Number(/^bytes (\d+)-/i.exec(response.header('content-range') ?? '')?.[1] ?? wanted);
  if (start > wanted) throw interruption('the file host sent another range than was asked for');
  return start;
}

interface Watchdog {
  /** Starts the wait afresh. It sets no timer, so it can run for every chunk. */
  feed(): void;
  /** Counts no time until the next `feed`. */
  hold(): void;
  stop(): void;
}

/** Runs `stalled` once it has gone unfed for `timeout`. */
function startWatchdog(time: Time, timeout: number, stalled: () => void): Watchdog {
  let fedAt = time.elapsed();
  let cancelTimer = time.after(timeout, check);

  function check(): void {
    const left = Math.min(timeout, fedAt + timeout - time.elapsed());
    if (left > 0) cancelTimer = time.after(left, check);
    else stalled();
  }

  return {
    feed: () => void (fedAt = time.elapsed()),
    hold: () => void (fedAt = Infinity),
    stop: () => cancelTimer(),
  };
}
