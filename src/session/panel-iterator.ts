import type { Announcer } from './announcer.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { holding } from '../base/holding.js';
import { onAbort } from '../base/on-abort.js';
import type { PanelEvent } from '../protocol/panel-events.js';

// People cause these events one click at a time, so a backlog this long means that nobody is reading.
const MAX_UNREAD = 10_000;
/** An event counts once more for each so many characters in it, which keeps the backlog within some 50 MB. */
const CHARACTERS = 1_000;

const weightOf = ({ content }: PanelEvent): number => Math.ceil(JSON.stringify(content).length / CHARACTERS);

/** Collects panel events from this moment, and ends after the last one once the session has shut down. */
export function iteratePanelEvents(
  announcer: Announcer,
  isClosed: boolean,
  signal: AbortSignal | undefined,
  hold: (() => () => void) | undefined,
): AsyncIterableIterator<PanelEvent> {
  const DONE = { done: true, value: undefined } as const;
  const unread: PanelEvent[] = [];
  let backlog = 0;
  const readers = new Set<(result: Promise<IteratorResult<PanelEvent>>) => void>();
  /** What readers get once `unread` is empty, from the moment that no more events can come. */
  let ending: (() => Promise<IteratorResult<PanelEvent>>) | undefined;

  function serve(): void {
    for (const reader of readers) {
      if (unread.length === 0 && !ending) return;
      readers.delete(reader);
      const value = unread.shift();
      if (value) backlog -= weightOf(value);
      reader(value || !ending ? Promise.resolve({ done: false, value: value as PanelEvent }) : ending());
    }
  }

  function end(failure?: { readonly error: unknown }): void {
    for (const stop of stops) stop();
    ending = () => {
      ending = () => Promise.resolve(DONE);
      return failure ? Promise.reject(failure.error) : ending();
    };
    serve();
  }

  function abort(): void {
    unread.length = 0;
    end({ error: signal?.reason });
  }

  const stops = [
    onAbort(signal, abort),
    announcer.on('state', (state) => state === 'closed' && end()),
    announcer.on('panel', (event) => {
      unread.push(event);
      backlog += weightOf(event);
      serve();
      if (backlog < MAX_UNREAD) return;
      const message = `${unread.length} panel events are unread, so no more are collected. Read them as they come.`;
      end({ error: new BlazeauthError('limit_exceeded', message) });
    }),
  ];
  if (signal?.aborted) abort();
  else if (isClosed) end();

  return {
    next: () =>
      holding(
        hold,
        new Promise((resolve) => {
          readers.add(resolve);
          serve();
        }),
      ),
    return() {
      unread.length = 0;
      end();
      return Promise.resolve(DONE);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
