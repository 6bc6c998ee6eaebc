import type { IncomingMessage } from 'node:http';
import { get as getHttps } from 'node:https';
import type { GetOptions, HttpResponse } from '../contract.js';
import { Failure, toFailure } from '../failure.js';
import { parseUrl } from '../parse-url.js';
import { createLink } from './create-link.js';
import { toConnectFailure } from './trust.js';

/** Storage hosts redirect once or twice; more than this is a loop. */
const MAX_REDIRECTS = 10;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

/** An HTTP GET on node:http, which starts far sooner than Node's `fetch` and can check pins. */
export async function get(address: string, options: GetOptions): Promise<HttpResponse> {
  const { signal } = options;
  try {
    let url = parseUrl(address, 'http');
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const send = url.protocol === 'https:' ? getHttps : await loadGetHttp();
      signal.throwIfAborted();
      const { response, release } = await request(send, url, options);
      const { statusCode: status = 0, headers } = response;
      if (!REDIRECT_STATUSES.includes(status) || headers.location === undefined) {
        return { status, header: (name) => headers[name]?.toString(), body: read(response, release, signal) };
      }
      release();
      const next = parseUrl(headers.location, 'http', url);
      if (url.protocol === 'https:' && next.protocol === 'http:') {
        throw new Failure('untrusted', 'The server redirected from HTTPS to plain HTTP');
      }
      url = next;
    }
    throw new Failure('broken', `The server redirected more than ${MAX_REDIRECTS} times`);
  } catch (error) {
    signal.throwIfAborted();
    throw toConnectFailure(error);
  }
}

/** In recent versions of Node, importing node:http also loads all of `fetch`, which slows each start. */
async function loadGetHttp(): Promise<typeof getHttps> {
  return (process.getBuiltinModule?.('node:http') ?? (await import('node:http'))).get;
}

function request(
  send: typeof getHttps,
  url: URL,
  options: GetOptions,
): Promise<{ response: IncomingMessage; release(): void }> {
  const { signal } = options;
  return new Promise((resolve, reject) => {
    const link = createLink(url, options);
    // Sizes, ranges and checksums all count the bytes as stored.
    const headers = { 'accept-encoding': 'identity', ...options.headers };
    const outgoing = send(url, { ...link.requestOptions, headers });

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
      signal.throwIfAborted();
      yield chunk as Buffer;
    }
    // A body of no stated length seems to end well when an abort cuts it.
    signal.throwIfAborted();
  } catch (error) {
    signal.throwIfAborted();
    throw toFailure(error);
  } finally {
    release();
  }
}
