import { throwIfAborted } from '../../base/throw-if-aborted.js';
import type { GetOptions, HttpResponse } from '../contract.js';
import { downgradeFailure, toFailure } from '../failure.js';
import { parseUrl } from '../parse-url.js';

/** An HTTP GET on `fetch`, which bounds redirects itself and reveals only where they ended. */
export async function get(address: string, { headers, signal }: GetOptions): Promise<HttpResponse> {
  try {
    const url = parseUrl(address, 'http', globalThis.location?.href);
    const response = await fetch(url.href, {
      // A browser drops this header and negotiates for itself; other runtimes honour it.
      headers: { 'accept-encoding': 'identity', ...headers },
      signal,
      cache: 'no-store',
      credentials: 'omit',
      referrerPolicy: 'no-referrer',
    });
    if (url.protocol === 'https:' && response.url.startsWith('http:')) {
      await response.body?.cancel();
      throw downgradeFailure();
    }
    return {
      status: response.status,
      isRedirected: response.redirected,
      header: (name) => response.headers.get(name) ?? undefined,
      body: read(response, signal),
    };
  } catch (error) {
    throwIfAborted(signal);
    throw toFailure(error);
  }
}

/** Safari cannot iterate a stream, hence the reader. */
async function* read({ body }: Response, signal: AbortSignal): AsyncIterable<Uint8Array> {
  if (!body) return;
  const reader = body.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch (error) {
    throwIfAborted(signal);
    throw toFailure(error);
  } finally {
    reader.cancel().catch(() => {});
  }
}
