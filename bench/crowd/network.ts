import { Duplex } from 'node:stream';
import { Receiver, Sender } from 'ws';
import { Gateway, socketPath } from '../../src/emulator/server/gateway.js';

const ROUND_TRIP = 100;
const ONE_WAY = ROUND_TRIP / 2;
// TCP and TLS take a round trip each before the request to upgrade leaves.
const BEFORE_UPGRADE = 2 * ROUND_TRIP + ONE_WAY;
const OPCODES = { text: 1, close: 8 };

const UPGRADE = {
  method: 'GET',
  url: socketPath,
  headers: {
    upgrade: 'websocket',
    'sec-websocket-key': Buffer.alloc(16).toString('base64'),
    'sec-websocket-version': '13',
  },
};

/** Carries WebSocket frames between clients and the emulator in memory, with a delay in simulated time. */
export class Network {
  /** While it is true, no connection can be made. */
  isDown = false;
  /** The most sockets that the server has had open at once. */
  mostOpen = 0;
  #clock;
  #gateway;
  /** When each open socket reached the server. */
  #open = new Map();
  #closedTime = 0;

  constructor(service, clock) {
    this.#clock = clock;
    this.#gateway = new Gateway(service);
  }

  get open() {
    return this.#open.size;
  }

  /** The sum of the times that sockets have been open at the server. */
  get sessionTime() {
    const now = this.#clock.now();
    return [...this.#open.values()].reduce((sum, since) => sum + now - since, this.#closedTime);
  }

  /** Breaks every connection, with no close frame. */
  cut() {
    for (const stream of this.#open.keys()) stream.destroy();
  }

  dial = (_url, _options, handlers) => {
    const later = (work, delay = ONE_WAY) => void this.#clock.setTimeout(work, delay);
    let state = 'dialling';
    const end = (ending) => {
      if (state === 'over') return;
      state = 'over';
      handlers.end(ending);
    };
    const send = (opcode, data) => {
      const options = { fin: true, opcode, mask: true, readOnly: false, rsv1: false };
      const frame = Buffer.concat(Sender.frame(Buffer.from(data), options));
      later(() => stream.destroyed || stream.push(frame));
    };
    const close = (code) => {
      if (state !== 'open') return;
      state = 'closing';
      send(OPCODES.close, [code >> 8, code & 255]);
    };

    const receiver = new Receiver({ allowSynchronousEvents: true })
      .on('message', (data) => state === 'over' || handlers.text(data.toString()))
      .on('conclude', (code, reason) => {
        close(code);
        end({ kind: 'closed', code, reason: reason.toString() });
      });
    const hear = (bytes) => {
      if (state === 'over') return;
      socket.bytesRead += bytes.length;
      if (state !== 'dialling') return void receiver.write(bytes);
      const status = Number(bytes.toString().split(' ')[1]);
      const retryAfter = /^Retry-After: (\d+)/m.exec(bytes.toString())?.[1];
      if (status !== 101) return end({ kind: 'refused', status, retryAfter });
      state = 'open';
      handlers.open({});
    };
    const stream = new Duplex({
      read() {},
      write: (bytes, _encoding, done) => done(later(() => hear(bytes))),
      final: (done) => done(void stream.push(null)),
    }).on('close', () => {
      this.#closedTime += this.#clock.now() - (this.#open.get(stream) ?? this.#clock.now());
      this.#open.delete(stream);
      later(() => end({ kind: 'broken' }));
    });

    later(() => {
      if (this.isDown || stream.destroyed) return stream.destroy();
      this.#open.set(stream, this.#clock.now());
      this.mostOpen = Math.max(this.mostOpen, this.#open.size);
      this.#gateway.upgrade(UPGRADE, stream, Buffer.alloc(0));
    }, BEFORE_UPGRADE);

    const socket = {
      bytesRead: 0,
      sendText(text, sent) {
        send(OPCODES.text, text);
        if (sent) queueMicrotask(sent);
      },
      pause() {},
      resume() {},
      close,
      terminate() {
        state = 'over';
        later(() => stream.destroy());
      },
    };
    return socket;
  };
}
