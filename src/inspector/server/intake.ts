import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Broadcast } from './broadcast.js';
import { closeSockets } from './close-sockets.js';
import { MAX_MESSAGE_BYTES, NOT_UNDERSTOOD } from '../feed/feed-message.js';
import { MAX_ACTORS } from '../feed/excerpt.js';
import { readMessage } from '../feed/read-message.js';

/** What happened to an application that dialled. `origin` is absent for one that is no page. */
export interface Visit {
  readonly type: 'connected' | 'left' | 'refused' | 'invalid';
  readonly origin: string | undefined;
}

/** Takes what `connectInspector` sends. Applications are sent nothing, so they learn nothing of each other. */
export class Intake {
  readonly #server = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  readonly #feed: Broadcast;
  readonly #onVisit: (visit: Visit) => void;
  #count = 0;

  constructor(feed: Broadcast, onVisit: (visit: Visit) => void) {
    this.#feed = feed;
    this.#onVisit = onVisit;
  }

  accept(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    this.#server.handleUpgrade(request, socket, head, (app) => this.#listen(app, request.headers.origin));
  }

  close(): Promise<void> {
    return closeSockets(this.#server);
  }

  #listen(app: WebSocket, origin: string | undefined): void {
    // Every process numbers its actors from zero, and none may speak for another's.
    const prefix = `${++this.#count}/`;
    const running = new Set<string>();
    let isValid = true;

    this.#onVisit({ type: 'connected', origin });
    app.on('error', () => (isValid = false));
    app.on('message', (data, isBinary) => {
      const message = isValid && !isBinary && readMessage(String(data));
      if (!message) {
        isValid = false;
        return app.close(NOT_UNDERSTOOD, 'Not a message of connectInspector');
      }
      const sessionId = prefix + message.sessionId;
      if (message.type === 'service.register' && running.size < MAX_ACTORS) running.add(sessionId);
      if (!running.has(sessionId)) return;
      if (message.type === 'service.stop') running.delete(sessionId);
      const parent = 'parent' in message && message.parent ? { parent: prefix + message.parent } : {};
      this.#feed.publish({ ...message, ...parent, sessionId });
    });
    app.on('close', () => {
      // The newest first, so that the last rows of the timeline are those of the session and not of its requests.
      for (const sessionId of [...running].reverse())
        this.#feed.publish({ type: 'service.stop', sessionId, at: Date.now() });
      this.#feed.end(prefix);
      this.#onVisit({ type: isValid ? 'left' : 'invalid', origin });
    });
  }
}
