import * as v from 'valibot';
import type { InspectionEvent } from 'xstate';
import { asyncDispose } from '../../base/async-dispose.js';
import { checked } from '../../base/checked.js';
import { createTranslator } from '../feed/create-translator.js';
import { DEFAULT_HISTORY } from '../feed/history.js';
import { isOrigin } from './is-welcome.js';
import { serveInspector, type ServerSettings } from './serve-inspector.js';

export interface InspectorOptions {
  /** The port on 127.0.0.1. The default is a free one. */
  readonly port?: number | undefined;
  /** How many messages of each application to keep for a late viewer. The default is 10,000; a request makes seven. */
  readonly history?: number | undefined;
  /** Origins of your own viewers that may read the feed, such as `'http://localhost:5173'`. */
  readonly allowOrigins?: readonly string[] | undefined;
  /** Origins of pages that may report with `connectInspector`, besides those on localhost. */
  readonly appOrigins?: readonly string[] | undefined;
}

export interface RunningInspector extends AsyncDisposable {
  /** The page. The feed is a WebSocket at the same address. */
  readonly url: string;
  /** Give it as the `inspect` option of any number of sessions and actors. */
  readonly inspect: (event: InspectionEvent) => void;
  /** Stops serving, after which `inspect` does nothing. */
  readonly close: () => Promise<void>;
}

const between = (min: number, max: number): v.GenericSchema<number> =>
  v.pipe(
    v.number(),
    v.check((n) => Number.isInteger(n) && n >= min && n <= max, `a whole number from ${min} to ${max}`),
  );

function settingsOf(options: unknown): ServerSettings {
  const origin = v.pipe(v.string(), v.check(isOrigin, 'an origin, such as http://localhost:5173'));
  const schema = v.object({
    port: v.optional(between(0, 65_535), 0),
    history: v.optional(between(0, 1_000_000), DEFAULT_HISTORY),
    allowOrigins: v.optional(v.array(origin), []),
    appOrigins: v.optional(v.array(origin), []),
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
  const { url, publish, close: stop } = await serveInspector(settingsOf(options));
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= stop());
  const translate = createTranslator(publish);
  return { url, inspect: (event) => void (closing || translate(event)), close, [asyncDispose]: close };
}
