// A server that knows nothing of the protocol but what a test tells it, in literal frames.
import { EventEmitter, once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { createSession, type Dialect, type SessionOptions } from '../../src/index.js';
import { CLIENT_ID, defer } from './harness.js';

export const IDENTITY = { apiKey: 'key-of-21-characters!', clientId: CLIENT_ID };
export const LICENSE = 'LICENSE-0001';
export const CREDENTIALS = { login: 'alice', password: 'example-password' };

/** For a shutdown that waits for the close frame however busy the machine is. */
export const PATIENTLY = { timeout: 0 };

export const APP_FIELDS = '"status":1,"app_name":"Editor","app_version":"2.1"';
export const LICENSE_FIELDS = `"status":1,"license":"${LICENSE}","levels":["pro"]`;
export const ACCOUNT_FIELDS = '"status":1,"login":"alice","levels":["pro"]';

export interface Peer {
  readonly url: string;
  readonly headers: IncomingMessage['headers'];
  readonly socket: WebSocket;
  readonly tcp: Socket;
  /** The client's close code, or 1006 if it sent no close frame. */
  readonly closed: Promise<number>;
  /** Sends a panel event, with these fields as JSON text without braces. */
  event(fields: string): void;
}

export interface Received {
  readonly text: string;
  readonly type: number;
  readonly id: number;
  readonly peer: Peer;
  /** Answers under the request's id, with these fields as JSON text without braces. */
  reply(fields: string): void;
}

/** Each hook returns true once it has dealt with the matter. The first behaviour that does so wins. */
export interface Behaviour {
  lookup?(response: ServerResponse): boolean;
  upgrade?(tcp: Socket): boolean;
  packet?(request: Received, dialect: Dialect): boolean;
  readonly header?: string;
}

/** Answers each packet of this type, given for each dialect. */
export function answers(types: Partial<Record<Dialect, number>>, fields: string): Behaviour {
  return {
    packet(request, dialect) {
      if (request.type === types[dialect]) request.reply(fields);
      return request.type === types[dialect];
    },
  };
}

export const initializes = answers({ flat: 0, envelope: 1 }, APP_FIELDS);
export const subscribes = answers({ flat: 17 }, '"status":1');
export const acceptsLicenses = answers({ flat: 2, envelope: 3 }, LICENSE_FIELDS);
export const acceptsAccounts = answers({ flat: 3, envelope: 4 }, ACCOUNT_FIELDS);
export const offersResumption: Behaviour = { header: 'Resume-Id: resume-0001' };
export const holdsLookups: Behaviour = { lookup: () => true };
export const neverUpgrades: Behaviour = { upgrade: () => true };

export function balancerSays(status: number, body: string, headers = {}): Behaviour {
  return { lookup: (response) => Boolean(response.writeHead(status, headers).end(body)) };
}

export function refusesUpgrade(status: number, header = 'Connection: close'): Behaviour {
  const answer = `HTTP/1.1 ${status} No\r\n${header}\r\nContent-Length: 0\r\n\r\n`;
  return { upgrade: (tcp) => Boolean(tcp.end(answer)) };
}

function packet(dialect: Dialect, type: number, id: number | bigint, fields: string) {
  const body = `{"id":${id}${fields && `,${fields}`}}`;
  return dialect === 'flat' ? body : `{"type":${type},"payload":${body}}`;
}

/** A balancer and a node on one loopback port, until the test ends. Pings are always answered. */
export async function startScriptedServer(dialect: Dialect, ...behaviours: Behaviour[]) {
  const changes = new EventEmitter().setMaxListeners(0);
  const links = new Set<Socket>();
  const sockets = new WebSocketServer({ noServer: true });
  const http = createServer().listen(0, '127.0.0.1');
  await once(http, 'listening');
  defer(() => {
    for (const link of links) link.destroy();
    http.close();
  });
  const address = `127.0.0.1:${(http.address() as AddressInfo).port}`;

  const server = {
    endpoint: `ws://${address}/node`,
    balancerUrl: `http://${address}/v1/websocket/server`,
    /** May be changed while the server runs. */
    behaviours,
    lookups: [] as ServerResponse[],
    handshakes: [] as Socket[],
    peers: [] as Peer[],
    /** Every text frame, as it came. */
    frames: [] as string[],
    /** The packets that no behaviour dealt with and `next` has not handed out. */
    unhandled: [] as Received[],
    get peer() {
      return server.peers.at(-1)!;
    },
    get openLinks() {
      return links.size;
    },
    async until(isMet: () => unknown) {
      while (!isMet()) await once(changes, 'change');
    },
    async next() {
      while (server.unhandled.length === 0) await once(changes, 'change');
      return server.unhandled.shift()!;
    },
  };

  function receive(peer: Peer, text: string) {
    const message = JSON.parse(text);
    const { type, id = message.payload.id } = message;
    const reply = (fields: string) => peer.socket.send(packet(dialect, type, id, fields));
    const request = { text, type, id, peer, reply };
    server.frames.push(text);
    const script = [...server.behaviours, answers({ envelope: 0 }, '')];
    if (!script.some((behaviour) => behaviour.packet?.(request, dialect))) server.unhandled.push(request);
    changes.emit('change');
  }

  http.on('connection', (link) => {
    links.add(link.on('error', () => {}));
    link.on('close', () => links.delete(link) && changes.emit('change'));
  });
  http.on('request', (_request, response) => {
    server.lookups.push(response);
    if (!server.behaviours.some((behaviour) => behaviour.lookup?.(response))) {
      response.end(`{"endpoint":"${server.endpoint}","location":"Oslo"}`);
    }
    changes.emit('change');
  });
  sockets.on('headers', (headers) =>
    headers.push(...server.behaviours.flatMap(({ header }) => header ?? [])),
  );
  http.on('upgrade', (request, tcp: Socket, head) => {
    server.handshakes.push(tcp);
    // An HTTP server leaves a link half open, and would not see the client go.
    if (server.behaviours.some((behaviour) => behaviour.upgrade?.(tcp)))
      tcp.resume().on('end', () => tcp.end());
    else {
      sockets.handleUpgrade(request, tcp, head, (socket) => {
        const peer: Peer = {
          url: request.url!,
          headers: request.headers,
          socket,
          tcp,
          closed: new Promise((resolve) => socket.once('close', resolve)),
          event: (fields) => socket.send(packet(dialect, 18, 2n ** 64n - 1n, fields)),
        };
        server.peers.push(peer);
        socket.on('error', () => {}).on('message', (data) => receive(peer, String(data)));
      });
    }
    changes.emit('change');
  });
  return server;
}

export type ScriptedServer = Awaited<ReturnType<typeof startScriptedServer>>;

/** How far a session has come. The last two are authorized. */
export type Stage = 'idle' | 'connected' | 'initialized' | 'license' | 'account';

/** Options that aim at the server, with all that sends packets unasked turned off. */
export function aimedAt(server: ScriptedServer, dialect: Dialect = 'flat'): SessionOptions {
  return { dialect, balancerUrl: server.balancerUrl, reconnect: false, heartbeat: false, rateLimit: false };
}

/** A session at that stage, and its server. From there on the server does only what `behaviours` say. */
export async function scripted(
  dialect: Dialect,
  stage: Stage,
  options: SessionOptions = {},
  ...behaviours: Behaviour[]
) {
  const server = await startScriptedServer(
    dialect,
    ...behaviours,
    initializes,
    acceptsLicenses,
    acceptsAccounts,
  );
  const session = createSession({ ...aimedAt(server, dialect), ...options });
  defer(() => session.actor.stop());
  if (stage !== 'idle') await session.connect();
  if (stage !== 'idle' && stage !== 'connected') await session.initialize(IDENTITY);
  if (stage === 'license') await session.authorizeByLicense(LICENSE);
  if (stage === 'account') await session.authorizeByCredentials(CREDENTIALS);
  server.behaviours = behaviours;

  /** Answers the packet of a call that was just made, and gives the call's outcome. */
  async function answer<Result>(call: Promise<Result>, fields: string) {
    void server.next().then((request) => request.reply(fields));
    return call;
  }
  return { server, session, answer };
}
