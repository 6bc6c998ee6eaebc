import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { closeSockets } from './close-sockets.js';
import type { FeedMessage } from '../feed/feed-message.js';
import { History } from '../feed/history.js';

// Viewers have nothing to say but a greeting.
const MAX_INCOMING_BYTES = 4096;
// More than any history. A viewer this far behind has stopped reading, and must not fill our memory.
const MAX_BACKLOG_BYTES = 128 * 2 ** 20;

/** Sends each viewer the history and then every new message. What a viewer sends is never read. */
export class Broadcast {
  readonly #server = new WebSocketServer({ noServer: true, maxPayload: MAX_INCOMING_BYTES });
  readonly #history: History;
  readonly #greeting: string | undefined;

  /** Each viewer is sent `greeting` first, if there is one. */
  constructor(historyLimit: number, greeting?: object) {
    this.#greeting = greeting && JSON.stringify(greeting);
    this.#history = new History(historyLimit);
  }

  accept(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    this.#server.handleUpgrade(request, socket, head, (viewer) => {
      viewer.on('error', () => viewer.terminate());
      if (this.#greeting) viewer.send(this.#greeting);
      for (const message of this.#history) viewer.send(JSON.stringify(message));
    });
  }

  publish(message: FeedMessage): void {
    this.#history.add(message);
    let text: string | undefined;
    for (const viewer of this.#server.clients) {
      if (viewer.bufferedAmount > MAX_BACKLOG_BYTES) viewer.terminate();
      else viewer.send((text ??= JSON.stringify(message)));
    }
  }

  close(): Promise<void> {
    return closeSockets(this.#server);
  }
}
