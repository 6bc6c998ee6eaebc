import type { IncomingMessage } from 'node:http';
import { throwIfAborted } from '../../base/throw-if-aborted.js';
import type { GetOptions, HttpResponse } from '../contract.js';
import { Failure, downgradeFailure, toFailure } from '../failure.js';
import { parseUrl } from '../parse-url.js';
import { builtin } from './builtin.js';
import { createLink } from './create-link.js';
import { decodeBody } from './decode-body.js';
import { toConnectFailure } from './trust.js';
import { USER_AGENT } from './user-agent.js';

/** Storage hosts redirect once or twice; more than this is a loop. */
const MAX_REDIRECTS = 10;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

/** An HTTP GET on node:http, which starts far sooner than Node's `fetch` and can check pins. */
export async function get(address: string, options: GetOptions): Promise<HttpResponse> {
  const { signal } = options;
  try {
    let url = parseUrl(address, 'http');
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      throwIfAborted(signal);
      const { response, release } = await request(url, options);
      const { statusCode: status = 0, headers } = response;
      if (!REDIRECT_STATUSES.includes(status) || headers.location === undefined) {
        return {
          status,
          isRedirected: redirects > 0,
          header: (name) => headers[name]?.toString(),
          body: read(response, release, signal),
          decode: (bytes) => decodeBody(bytes, headers['content-encoding']),
        };
      }
      release();
      // Node reads a header as Latin-1, and hosts that leave a file's name unescaped send UTF-8.
      const next = parseUrl(Buffer.from(headers.location, 'latin1').toString(), 'http', url);
      if (url.protocol === 'https:' && next.protocol === 'http:') throw downgradeFailure();
      url = next;
    }
    throw new Failure('broken', `The server redirected more than ${MAX_REDIRECTS} times`);
  } catch (error) {
    throwIfAborted(signal);
    throw toConnectFailure(error);
  }
}

function request(url: URL, options: GetOptions): Promise<{ response: IncomingMessage; release(): void }> {
  const { signal } = options;
  return new Promise((resolve, reject) => {
    const link = createLink(url, options);
    // Sizes, ranges and checksums all count the bytes as stored.
    const headers = { 'accept-encoding': 'identity', 'user-agent': USER_AGENT, ...options.headers };
    const outgoing = builtin(url.protocol === 'https:' ? 'node:https' : 'node:http').get(url, {
      ...link.requestOptions,
      headers,
    });

    function release(error?: unknown): void {
      signal.removeEventListener('abort', release);
      outgoing.destroy();
      link.destroy();
      reject(error);
    }

    signal.addEventListener('abort', release);
    outgoing.on('error', release);
    // An upgrade that nobody asked for ends the request with neither a response nor an error.
    const onUnanswered = (): void => release(new Failure('broken', 'The server sent no answer'));
    outgoing.once('close', onUnanswered).once('response', (response) => {
      outgoing.off('close', onUnanswered);
      resolve({ response: response.on('error', release).once('close', release), release });
    });
  });
}

async function* read(
  response: IncomingMessage,
  release: () => void,
  signal: AbortSignal,
): AsyncIterable<Uint8Array> {
  try {
    for await (const chunk of response) {
      throwIfAborted(signal);
      yield chunk as Buffer;
    }
    // A body of no stated length seems to end well when an abort cuts it.
    throwIfAborted(signal);
  } catch (error) {
    throwIfAborted(signal);
    throw toFailure(error);
  } finally {
    release();
  }
}
