import type { FeedMessage, RegisterMessage, StateMessage } from './feed-message.js';

/** About 1,400 requests. */
export const DEFAULT_HISTORY = 10_000;
// Holds however large an application's own contexts are. Our charts reach the count first.
const MAX_CHARACTERS = 16 * 2 ** 20;
// Twice the default limit on queued requests, so only actors that nobody ever stops can fill it.
export const MAX_SURVIVORS = 20_000;
// Room for a full queue of requests.
const MAX_SURVIVOR_CHARACTERS = 48 * 2 ** 20;

type Survivor = readonly [RegisterMessage] | readonly [RegisterMessage, StateMessage];

function sizeOf(message: FeedMessage): number {
  if ('state' in message) return message.state.length + ('machine' in message ? message.machine.length : 0);
  return 'event' in message ? message.event.length : 0;
}

/** The latest messages, and enough of the older ones for a late viewer to know every running actor. */
export class History {
  readonly #limit: number;
  /** A set, because it keeps order and gives up its oldest member cheaply. */
  readonly #recent = new Set<FeedMessage>();
  readonly #oldest = this.#recent.values();
  /** The actors that were running where `#recent` begins, each with the state that it had there. */
  readonly #survivors = new Map<string, Survivor>();
  #characters = 0;
  #survivorCharacters = 0;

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
    for (const messages of this.#survivors.values()) yield* messages;
    yield* this.#recent;
  }

  #retire(message: FeedMessage): void {
    this.#recent.delete(message);
    this.#characters -= sizeOf(message);
    const { sessionId } = message;
    const [register] = this.#survivors.get(sessionId) ?? [];
    if (message.type === 'service.register') this.#keep(sessionId, [message]);
    else if (message.type === 'service.stop') this.#keep(sessionId, undefined);
    else if (message.type === 'service.state' && register) this.#keep(sessionId, [register, message]);
    while (this.#survivors.size > MAX_SURVIVORS || this.#survivorCharacters > MAX_SURVIVOR_CHARACTERS) {
      this.#keep(this.#survivors.keys().next().value as string, undefined);
    }
  }

  #keep(sessionId: string, survivor: Survivor | undefined): void {
    for (const message of this.#survivors.get(sessionId) ?? []) this.#survivorCharacters -= sizeOf(message);
    for (const message of survivor ?? []) this.#survivorCharacters += sizeOf(message);
    if (survivor) this.#survivors.set(sessionId, survivor);
    else this.#survivors.delete(sessionId);
  }
}
