import type { FeedMessage, RegisterMessage, StateMessage } from './feed-message.js';

/** About 1,400 requests. */
export const DEFAULT_HISTORY = 10_000;
// Holds however large an application's own contexts are. Our charts reach the count first.
const MAX_CHARACTERS = 16 * 2 ** 20;
// Twice the default limit on queued requests, so only actors that nobody ever stops can fill it.
const MAX_SURVIVORS = 20_000;

function sizeOf(message: FeedMessage): number {
  if ('state' in message) return message.state.length;
  return 'event' in message ? message.event.length : 0;
}

/** The latest messages, and enough of the older ones for a late viewer to know every running actor. */
export class History {
  readonly #limit: number;
  /** A set, because it keeps order and gives up its oldest member cheaply. */
  readonly #recent = new Set<FeedMessage>();
  readonly #oldest = this.#recent.values();
  /** The actors that were running where `#recent` begins, each with the state that it had there. */
  readonly #survivors = new Map<string, [RegisterMessage, StateMessage?]>();
  #characters = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  add(message: FeedMessage): void {
    this.#recent.add(message);
    this.#characters += sizeOf(message);
    while (this.#recent.size > this.#limit || this.#characters > MAX_CHARACTERS) {
      this.#retire(this.#oldest.next().value as FeedMessage);
    }
  }

  *[Symbol.iterator](): Iterator<FeedMessage> {
    for (const messages of this.#survivors.values()) yield* messages as FeedMessage[];
    yield* this.#recent;
  }

  #retire(message: FeedMessage): void {
    this.#recent.delete(message);
    this.#characters -= sizeOf(message);
    const survivors = this.#survivors;
    const survivor = survivors.get(message.sessionId);
    if (message.type === 'service.register') survivors.set(message.sessionId, [message]);
    else if (message.type === 'service.stop') survivors.delete(message.sessionId);
    else if (message.type === 'service.state' && survivor) survivor[1] = message;
    if (survivors.size > MAX_SURVIVORS) survivors.delete(survivors.keys().next().value as string);
  }
}
