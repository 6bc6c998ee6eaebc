import { actorOf } from './actor-of.js';
import { Excerpt } from './excerpt.js';
import type { FeedMessage, RegisterMessage } from './feed-message.js';
import type { SavedActor } from '../recording/recording-file.js';

/** About 1,400 requests. */
export const DEFAULT_HISTORY = 10_000;
// Holds however large an application's own contexts are. Our charts reach the count first.
const MAX_CHARACTERS = 16 * 2 ** 20;

function sizeOf(message: FeedMessage): number {
  if ('state' in message) return message.state.length + ('machine' in message ? message.machine.length : 0);
  return 'event' in message ? message.event.length : 0;
}

/** One application's latest messages, after an excerpt of the older ones. */
export class History {
  readonly #limit: number;
  /** A set, because it keeps order and gives up its oldest member cheaply. */
  readonly #recent = new Set<FeedMessage>();
  readonly #oldest = this.#recent.values();
  readonly #excerpt = new Excerpt<FeedMessage>();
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
    for (const message of this.#excerpt.items()) yield { ...message, isExcerpt: true };
    yield* this.#recent;
  }

  #retire(message: FeedMessage): void {
    const size = sizeOf(message);
    this.#recent.delete(message);
    this.#characters -= size;
    if (message.type === 'service.event') return;
    const known = this.#excerpt.actor(message.sessionId);
    const actor = known ?? (message.type === 'service.register' ? this.#actorOf(message) : undefined);
    if (!actor) return;
    const isRunning = message.type !== 'service.stop';
    const { value, event = {}, context } = isRunning ? JSON.parse(message.state) : { value: '' };
    this.#excerpt.add(message, { actor, state: JSON.stringify(value), event, context, isRunning, size });
  }

  /** Only the page knows our charts for sure. To take another for one of ours only keeps more of it. */
  #actorOf(message: RegisterMessage): SavedActor {
    const { id, description } = JSON.parse(message.machine);
    return actorOf(message, description === undefined ? undefined : id, (key) => this.#excerpt.actor(key));
  }
}
