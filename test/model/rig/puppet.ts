import { once } from 'node:events';
import { createServer } from 'node:http';
import { readRequest, writeReply } from './packets.js';
import { PuppetLink } from './puppet-link.js';

/** A balancer and a node on loopback that write down what arrives and act only when told to. */
export class Puppet {
  /** What has arrived since it was last emptied. */
  wire = [];
  /** The latest socket. */
  link;
  /** The one thing that it can be told to do by itself. */
  answersClose = false;
  /** The answer to the latest lookup, still to be written. */
  #response;
  #dialect;
  #server = createServer();
  #sockets = new Set();
  #requests = new Map();
  #usedIds = new Set();
  #resumeIds = 0;

  static async start(dialect) {
    const puppet = new Puppet(dialect);
    await once(puppet.#server.listen(0, '127.0.0.1'), 'listening');
    return puppet;
  }

  constructor(dialect) {
    this.#dialect = dialect;
    this.#server.on('connection', (socket) => {
      this.#sockets.add(socket);
      socket.on('close', () => this.#sockets.delete(socket));
    });
    this.#server.on('request', (_request, response) => {
      this.#response = response.setHeader('Connection', 'close');
      this.wire.push('lookup');
    });
    this.#server.on('upgrade', (request, socket) => {
      const onOther = (what) => {
        this.wire.push(what);
        if (this.answersClose && what.startsWith('close')) link.close(1000);
      };
      const link = new PuppetLink(request, socket, { onText: (text) => this.#read(text), onOther });
      this.link = link;
      this.wire.push(this.link.resumeId ? `dial with ${this.link.resumeId}` : 'dial');
    });
  }

  /** TCP connections of any kind. */
  get sockets() {
    return this.#sockets.size;
  }

  url(scheme, path) {
    return `${scheme}://127.0.0.1:${this.#server.address().port}/${path}`;
  }

  answerLookup(status = 200, body = { endpoint: this.url('ws', 'node'), location: 'Oslo' }) {
    this.#response.writeHead(status).end(JSON.stringify(body));
  }

  /** Completes the handshake. The flat dialect's Resume-Ids are `id-1`, `id-2` and so on. */
  accept() {
    if (!this.link.resumeId) this.#usedIds.clear();
    this.link.accept(this.#dialect === 'flat' ? [`Resume-Id: id-${++this.#resumeIds}`] : []);
  }

  /** Answers the latest request of this name. */
  reply(name, fields) {
    this.link.send(writeReply(this.#dialect, this.#requests.get(name), fields));
  }

  close() {
    for (const socket of this.#sockets) socket.destroy();
    this.#server.close();
  }

  #read(text) {
    const request = readRequest(this.#dialect, text);
    const isRepeat = this.#usedIds.has(request.id);
    const isSameRequest = this.#requests.get(request.name)?.id === request.id;
    this.wire.push(request.name + (isRepeat ? (isSameRequest ? ' again' : ' under a used id') : ''));
    this.#usedIds.add(request.id);
    this.#requests.set(request.name, request);
  }
}
