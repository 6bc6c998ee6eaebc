import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import * as v from 'valibot';
import type { InspectionEvent } from 'xstate';
import { asyncDispose } from '../base/async-dispose.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { checked } from '../base/checked.js';
import { createTranslator } from './create-translator.js';
import { Feed } from './feed.js';
import { isWelcome } from './is-welcome.js';
import { pageFiles } from './page-files.js';
import { answer, servePage } from './serve-page.js';

export interface InspectorOptions {
  /** The port on 127.0.0.1. The default is a free one. */
  readonly port?: number | undefined;
  /** How many messages to keep for a viewer that comes late. The default is 10,000; a request makes seven. */
  readonly history?: number | undefined;
  /** Origins of your own viewers that may read the feed, such as `'http://localhost:5173'`. */
  readonly allowOrigins?: readonly string[] | undefined;
}

export interface RunningInspector extends AsyncDisposable {
  /** The page. The feed is a WebSocket at the same address. */
  readonly url: string;
  /** Give it as the `inspect` option of any number of sessions and actors. */
  readonly inspect: (event: InspectionEvent) => void;
  /** Stops serving, after which `inspect` does nothing. */
  readonly close: () => Promise<void>;
}

// Ample on loopback, and a viewer that never answers does not hold up a quitting application for long.
const CLOSE_GRACE = 500;

const isOrigin = (text: string): boolean => URL.canParse(text) && new URL(text).origin === text;
const between = (min: number, max: number): v.GenericSchema<number> =>
  v.pipe(
    v.number(),
    v.check((n) => Number.isInteger(n) && n >= min && n <= max, `a whole number from ${min} to ${max}`),
  );

function settingsOf(options: unknown): { port: number; history: number; allowOrigins: string[] } {
  const origin = v.pipe(v.string(), v.check(isOrigin, 'an origin, such as http://localhost:5173'));
  const schema = v.object({
    port: v.optional(between(0, 65_535), 0),
    history: v.optional(between(0, 1_000_000), 10_000),
    allowOrigins: v.optional(v.array(origin), []),
  });
  return checked(schema, options, 'options');
}

/**
 * Serves a page on loopback that shows the charts live. It keeps the process alive until it is closed.
 *
 * ```ts
 * const { url, inspect } = await startInspector();
 * console.log(`Watch at ${url}`);
 * const session = createSession({ inspect });
 * ```
 */
export async function startInspector(options: InspectorOptions = {}): Promise<RunningInspector> {
  const { port, history, allowOrigins } = settingsOf(options);
  const files = await pageFiles();
  const feed = new Feed(history);
  const server = createServer((request, response) => {
    if (isWelcome(request, [])) servePage(files, request, response);
    else answer(response, 403, 'The inspector answers only its own page, at 127.0.0.1 or localhost.\n');
  });
  server.on('upgrade', (request, socket, head) => {
    if (isWelcome(request, allowOrigins)) return feed.accept(request, socket, head);
    socket.on('error', () => socket.destroy());
    socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => socket.destroy());
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((cause: NodeJS.ErrnoException) => {
    const message = `The inspector cannot use port ${port} (${cause.code}). Give another port, or none.`;
    throw new BlazeauthError('invalid_argument', message, { cause });
  });

  async function stop(): Promise<void> {
    const stopped = once(server.close(), 'close');
    server.closeAllConnections();
    await Promise.all([feed.close(CLOSE_GRACE), stopped]);
  }

  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= stop());
  const translate = createTranslator((message) => feed.publish(message));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    inspect: (event) => void (closing || translate(event)),
    close,
    [asyncDispose]: close,
  };
}
