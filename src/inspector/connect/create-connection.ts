import type { InspectionEvent } from 'xstate';
import { asyncDispose } from '../../base/async-dispose.js';
import { invalidArgument } from '../../base/invalid-argument.js';
import { createTranslator } from '../feed/create-translator.js';
import { INTAKE_PATH, MAX_MESSAGE_BYTES, NOT_UNDERSTOOD, type FeedMessage } from '../feed/feed-message.js';
import { DEFAULT_HISTORY, History } from '../feed/history.js';

export interface InspectorConnection extends AsyncDisposable {
  /** Give it as the `inspect` option of any number of sessions and actors. It never throws. */
  readonly inspect: (event: InspectionEvent) => void;
  /** Delivers what it can within a second and hangs up, after which `inspect` does nothing. */
  readonly close: () => Promise<void>;
}

/** What the web's WebSocket and the one of `ws` have in common. */
export interface Uplink {
  readonly readyState: number;
  readonly bufferedAmount: number;
  addEventListener(type: 'open' | 'error', listener: () => void): void;
  addEventListener(type: 'close', listener: (event: { readonly code: number }) => void): void;
  send(text: string): void;
  close(): void;
  terminate?(): void;
}

const OPEN = 1;
// A browser logs every failed dial, so the tries thin out while no inspector runs.
const REDIAL = { first: 250, longest: 5000 };
// More than any history. An inspector this far behind has stopped reading, and must not fill the app's memory.
const MAX_BACKLOG_BYTES = 128 * 2 ** 20;
// Ample on loopback, and a quitting application does not wait long for an inspector that hangs.
const CLOSE_GRACE = 1000;

/** The inspector listens on loopback alone, so any other address could only give the events to a stranger. */
function intakeOf(url: unknown): string {
  const match = /^(?:(?:http|ws):\/\/)?((?:127\.0\.0\.1|localhost)(?::(\d+))?)(?:[/?#]|$)/i.exec(String(url));
  if (match && Number(match[2] ?? 80) <= 65_535) return `ws://${match[1]}${INTAKE_PATH}`;
  throw invalidArgument(
    'url must be the address that the inspector printed, such as http://127.0.0.1:8900/.',
  );
}

/** `connectInspector`, over the sockets that `dial` makes. */
export function createConnection(url: string | URL, dial: (address: string) => Uplink): InspectorConnection {
  const address = intakeOf(url);
  // An inspector that starts late, or again, is told all of this.
  const history = new History(DEFAULT_HISTORY);
  let uplink: Uplink | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let delay = REDIAL.first;
  let closing: Promise<void> | undefined;

  const hangUp = (socket: Uplink): void => (socket.terminate ? socket.terminate() : socket.close());

  function send(message: FeedMessage): void {
    if (uplink?.readyState !== OPEN) return;
    if (uplink.bufferedAmount > MAX_BACKLOG_BYTES) return hangUp(uplink);
    const text = JSON.stringify(message);
    // A character takes three bytes at most.
    if (text.length * 3 <= MAX_MESSAGE_BYTES) uplink.send(text);
  }

  function redial({ code }: { readonly code: number }): void {
    uplink = undefined;
    // An inspector that could not read this history would refuse it again, each time as a new application.
    if (closing || code === NOT_UNDERSTOOD) return;
    timer = setTimeout(open, delay);
    // Node's timers would keep the process alive, and a browser's are plain numbers.
    timer.unref?.();
    delay = Math.min(delay * 2, REDIAL.longest);
  }

  function open(): void {
    try {
      uplink = dial(address);
    } catch {
      // A page's security policy can forbid the dial, and a server that renders it may have no WebSocket.
      return;
    }
    uplink.addEventListener('error', () => {});
    uplink.addEventListener('close', redial);
    uplink.addEventListener('open', () => {
      delay = REDIAL.first;
      for (const message of history) send(message);
    });
  }

  function finish(socket: Uplink): Promise<void> {
    return new Promise((resolve) => {
      const deadline = setTimeout(() => resolve(hangUp(socket)), CLOSE_GRACE);
      socket.addEventListener('close', () => resolve(clearTimeout(deadline)));
      if (socket.readyState === OPEN) socket.close();
      else socket.addEventListener('open', () => socket.close());
    });
  }

  async function stop(): Promise<void> {
    clearTimeout(timer);
    // The inspector may have come up since the last try.
    if (!uplink) open();
    if (uplink) await finish(uplink);
  }

  const translate = createTranslator((message) => {
    history.add(message);
    send(message);
  });
  const close = (): Promise<void> => (closing ??= stop());
  open();
  return {
    inspect(event) {
      try {
        if (!closing) translate(event);
      } catch {
        // XState would take the error for one of the application's actor.
      }
    },
    close,
    [asyncDispose]: close,
  };
}
