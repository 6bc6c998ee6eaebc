import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { closeSockets } from './close-sockets.js';
import { sourceOf } from '../feed/actor-of.js';
import type { FeedMessage } from '../feed/feed-message.js';
import { History } from '../feed/history.js';

// Viewers have nothing to say but a greeting.
const MAX_INCOMING_BYTES = 4096;
// More than any history. A viewer this far behind has stopped reading, and must not fill our memory.
const MAX_BACKLOG_BYTES = 128 * 2 ** 20;
// Each reload of a page connects as a new application.
const MAX_ENDED = 10;

/** Sends each viewer every application's history and then every new message. What a viewer sends is never read. */
export class Broadcast {
  readonly #server = new WebSocketServer({ noServer: true, maxPayload: MAX_INCOMING_BYTES });
  readonly #historyLimit: number;
  /** By source, so that a busy application does not push out what another did. */
  readonly #histories = new Map<string, History>();
  /** The sources that have left, oldest first. */
  readonly #ended: string[] = [];
  readonly #greeting: string | undefined;

  /** Each viewer is sent `greeting` first, if there is one. */
  constructor(historyLimit: number, greeting?: object) {
    this.#greeting = greeting && JSON.stringify(greeting);
    this.#historyLimit = historyLimit;
  }

  accept(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    this.#server.handleUpgrade(request, socket, head, (viewer) => {
      viewer.on('error', () => viewer.terminate());
      if (this.#greeting) viewer.send(this.#greeting);
      for (const history of this.#histories.values())
        for (const message of history) viewer.send(JSON.stringify(message));
    });
  }

  publish(message: FeedMessage): void {
    const source = sourceOf(message.sessionId);
    const history = this.#histories.get(source) ?? new History(this.#historyLimit);
    this.#histories.set(source, history);
    history.add(message);
    let text: string | undefined;
    for (const viewer of this.#server.clients) {
      if (viewer.bufferedAmount > MAX_BACKLOG_BYTES) viewer.terminate();
      else viewer.send((text ??= JSON.stringify(message)));
    }
  }

  /** Notes that an application has left. Its history stays until several more have. */
  end(source: string): void {
    if (this.#histories.has(source) && this.#ended.push(source) > MAX_ENDED)
      this.#histories.delete(this.#ended.shift() as string);
  }

  close(): Promise<void> {
    return closeSockets(this.#server);
  }
}
