import { BlazeauthError } from '../../base/blazeauth-error.js';
import { onAbort } from '../../base/on-abort.js';
import { throwIfAborted } from '../../base/throw-if-aborted.js';
import type { HttpFailure, HttpResponse } from '../../transport/contract.js';
import { platform } from '../../transport/platform.js';
import type { DownloadState } from '../download-state.js';
import { RecoverableFailure, downloadError, interruption, mismatch } from '../failures.js';
import { FULL_BACKLOG } from '../sink.js';
import type { Transfer } from '../transfer.js';
import { contentOf } from './content-of.js';
import { type Extent, codingOf, extentOf, lengthOf } from './extent-of.js';
import { type Watchdog, startWatchdog } from './watchdog.js';

/** An answer that got further than this before it broke was no error page. */
const LARGEST_PAGE = 2 ** 20;

/** One GET that is under way. */
interface Exchange {
  readonly transfer: Transfer;
  readonly signal: AbortSignal;
  readonly watchdog: Watchdog;
}

/** Reads a presigned URL from where the download state stands, at the sink's pace. No error holds the URL. */
export async function getBody(transfer: Transfer, url: string): Promise<void> {
  const { state } = transfer.job;
  // A host may send a shorter range than was asked for, and leave it to us to ask for the rest.
  while (state.received < (state.total ?? 0)) await getOnce(transfer, url);
}

async function getOnce(transfer: Transfer, url: string): Promise<void> {
  const { runtime, state, timeout } = transfer.job;
  const { tls, proxy } = runtime.settings.network;
  const request = new AbortController();
  const { signal } = request;
  throwIfAborted(transfer.signal);
  const stopWatching = onAbort(transfer.signal, () => request.abort(null));
  const watchdog = startWatchdog(runtime.time, timeout, () => {
    const message = `The file host sent nothing for ${timeout} ms. Try again, or allow more time.`;
    request.abort(new BlazeauthError('timed_out', message, { retryable: true }));
  });
  signal.addEventListener('abort', () => transfer.onDrain());
  try {
    const from = state.canAskForRange ? state.received : 0;
    const headers = from > 0 ? { Range: `bytes=${from}-` } : undefined;
    // The pins are the service's keys. The file host is another party, and the checksum vouches for it.
    const response = await platform.get(url, {
      tls: tls && { ...tls, pins: undefined },
      proxy,
      headers,
      signal,
    });
    const extent = extentOf(response, transfer.job, from);
    if (extent) return await readAnswer({ transfer, signal, watchdog }, response, extent);
    if (from === 0) throw interruption('the file host sent another range than was asked for');
    state.canAskForRange = false;
  } catch (error) {
    throwIfAborted(signal);
    throw isOwn(error) ? error : linkFailure(error as HttpFailure);
  } finally {
    watchdog.stop();
    stopWatching();
    request.abort(null);
  }
}

/** Takes an answer's bytes, and takes them back if its end shows that they were not the file's. */
async function readAnswer(exchange: Exchange, response: HttpResponse, extent: Extent): Promise<void> {
  const { transfer, signal } = exchange;
  const { state } = transfer.job;
  const held = state.received;
  const takeBack = (cause: string): RecoverableFailure =>
    state.received > held ? discard(state, cause) : interruption(cause);
  state.expectVersion(response.header('etag')?.replace(/^W\//, '') ?? response.header('last-modified'));
  try {
    await pour(exchange, response, extent);
  } catch (error) {
    if (isOwn(error) && !signal.aborted) throw error;
    const canBeJudged = state.checksum !== undefined || extent.isConfirmed;
    // Once every byte is in, the checksum decides, however the answer ends.
    if (state.received === state.total && canBeJudged) return;
    const isTrusted = canBeJudged || (transfer.position > LARGEST_PAGE && state.received !== state.total);
    if (isTrusted || signal.aborted || state.received === held) throw error;
    throw takeBack(`an answer of unknown length broke off (${(error as Error).message})`);
  }
  if (transfer.position === extent.end) return;
  const cause = `it ended after ${transfer.position} of ${state.total} bytes`;
  // Where only the close of the link ends a body, a short one may be a broken link and not another file.
  const isFramed =
    !response.decode || lengthOf(response) !== undefined || response.header('transfer-encoding');
  if (response.status === 206 || (!isFramed && state.checksum !== undefined)) throw interruption(cause);
  throw takeBack(cause + codingNote(response, extent));
}

async function pour(
  { transfer, signal, watchdog }: Exchange,
  response: HttpResponse,
  extent: Extent,
): Promise<void> {
  const { state } = transfer.job;
  transfer.position = extent.start;
  watchdog.feed();
  for await (const bytes of contentOf(response, extent.end, watchdog.feed)) {
    throwIfAborted(signal);
    if (transfer.position + bytes.length > extent.end) {
      throw mismatch(`more than the announced ${extent.end} bytes came${codingNote(response, extent)}`);
    }
    transfer.take(bytes);
    while (state.sink.backlog > FULL_BACKLOG && !signal.aborted) {
      watchdog.hold();
      await new Promise<void>((resolve) => (transfer.onDrain = resolve));
    }
    watchdog.feed();
  }
}

/** Says what compression has to do with a body of the wrong size. */
function codingNote(response: HttpResponse, { isConfirmed }: Extent): string {
  const coding = codingOf(response);
  if (response.decode || !isConfirmed) return coding ? `, with Content-Encoding: ${coding}` : '';
  return `, as a browser unpacks a file that is stored with Content-Encoding: ${coding ?? 'gzip'}. Its vendor must remove that header`;
}

function discard(state: DownloadState, cause: string): RecoverableFailure {
  if (!state.sink.canRewind) return mismatch(cause);
  state.rewind();
  return interruption(cause);
}

function isOwn(error: unknown): boolean {
  return error instanceof RecoverableFailure || error instanceof BlazeauthError;
}

function linkFailure(cause: HttpFailure): RecoverableFailure | BlazeauthError {
  const { advice, retryable = true, retryAfter } = cause;
  const message = cause.message.replace(/^The server/, 'the file host').replace(/^The/, 'the');
  if (!retryable) return downloadError(`${message}. ${advice}`, false, cause);
  return interruption(advice ? message : `the link to the file host broke (${message})`, {
    cause,
    retryAfter,
  });
}
