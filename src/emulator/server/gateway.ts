import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import { Connection } from './connection.js';
import { handlePacket } from './handle-packet.js';
import { ServerSession } from './server-session.js';
import type { Service } from '../service.js';
import type { Closure } from '../wire/codec.js';

export const socketPath = '/ws';

const frameErrors: Readonly<Record<string, number>> = {
  WS_ERR_INVALID_UTF8: 1007,
  WS_ERR_UNSUPPORTED_MESSAGE_LENGTH: 1009,
};

/** Turns upgrade requests into new or resumed sessions. */
export class Gateway {
  readonly #service: Service;
  readonly #server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    autoPong: false,
    maxPayload: 16 * 2 ** 20,
  });
  #handshakes = 0;
  #sessions = 0;

  constructor(service: Service) {
    this.#service = service;
  }

  upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    const { wire, log, time, plan } = this.#service;
    const number = ++this.#handshakes;
    const { headers } = request;
    const resumeId = headers['resume-id']?.toString();
    const record = (status: number, resumed: boolean): void =>
      log.add({ kind: 'handshake', at: time.now(), connection: number, resumeId, resumed, status, headers });

    const refusal = request.url?.split('?')[0] === socketPath ? plan.handshakes.take() : { status: 404 };
    if (refusal) {
      const wait =
        refusal.retryAfter === undefined ? '' : `Retry-After: ${Math.ceil(refusal.retryAfter / 1000)}\r\n`;
      const statusLine = `HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status] ?? 'Refused'}`;
      stream.end(`${statusLine}\r\n${wait}Connection: close\r\nContent-Length: 0\r\n\r\n`, () =>
        stream.destroy(),
      );
      return record(refusal.status, false);
    }

    // `ws` asks for headers only once it has accepted the request, and then calls back in the same tick.
    let admitted: ServerSession | Closure | undefined;
    const admit = (lines: string[]): void => {
      admitted = this.#admit(wire.isFlat ? resumeId : undefined);
      if (wire.isFlat && admitted instanceof ServerSession)
        lines.push(`Resume-Id: ${admitted.issueResumeId()}`);
    };
    this.#server.once('headers', admit);
    this.#server.handleUpgrade(request, stream, head, (socket) => {
      // A runtime's own stand-in for `ws` may never ask for headers: serve it without resumption.
      admitted ??= this.#admit(undefined);
      const connection = new Connection(number, socket, stream);
      const session = admitted instanceof ServerSession ? admitted : undefined;
      session?.attach(connection);
      this.#listen(socket, connection, session);
      if ('code' in admitted) connection.close(admitted);
      record(101, resumeId !== undefined && session?.answersTo(resumeId) === true);
    });
    this.#server.off('headers', admit);
  }

  #admit(resumeId: string | undefined): ServerSession | Closure {
    const { wire, limiter, sessions, plan } = this.#service;
    const blocked = wire.isFlat && limiter.blockReason;
    if (blocked) return { code: 4201, reason: blocked };
    if (resumeId === undefined) return new ServerSession(++this.#sessions, this.#service);
    const session = [...sessions].find((candidate) => candidate.answersTo(resumeId));
    if (!session) return { code: 4401, reason: 'Resume-Id unknown or expired' };
    if (!plan.resumptions.take()) return session;
    session.connection?.drop();
    session.end();
    return { code: 4400, reason: 'resumption failed' };
  }

  #listen(socket: WebSocket, connection: Connection, session: ServerSession | undefined): void {
    const { wire, log, time, limiter, connections } = this.#service;
    const origin = (): { at: number; connection: number } => ({
      at: time.now(),
      connection: connection.number,
    });
    connections.add(connection);

    // `ws` has already sent its own close for an oversized or malformed frame, so the session is over.
    socket.on('error', (error: NodeJS.ErrnoException) => {
      if (connection.ending) return;
      const code = frameErrors[error.code ?? ''] ?? 1002;
      connection.ending = { code, reason: '' };
      session?.end();
      log.add({ kind: 'violation', ...origin(), code });
    });
    socket.on('close', (code, reason) => {
      const { ending } = connection;
      const closure = ending ?? { code, reason: reason.toString() };
      connections.delete(connection);
      if (session?.connection === connection) {
        if (closure.code === 1006) session.detach();
        else session.end();
      }
      log.add({ kind: 'close', ...origin(), ...closure, by: ending ? 'emulator' : 'client' });
    });
    if (!session) return;

    socket.on('ping', (payload) => {
      if (connection.ending) return;
      const refusal = wire.isFlat && limiter.spend(session);
      if (refusal) session.end({ code: 4201, reason: refusal });
      else connection.pong(payload);
      log.add({ kind: 'ping', ...origin() });
    });
    socket.on('message', (data, isBinary) => {
      if (connection.ending) return;
      const packet = isBinary ? { code: 4304, reason: 'text frames only' } : wire.decode(data.toString());
      if ('code' in packet) {
        session.end(packet);
        return log.add({ kind: 'violation', ...origin(), code: packet.code });
      }
      session.retireOldResumeIds();
      const { ran, repeated, status } = handlePacket({ service: this.#service, session, connection, packet });
      const { operation, type, id, fields } = packet;
      log.add({
        kind: 'packet',
        at: time.now(),
        connection: connection.number,
        session: session.number,
        operation,
        type,
        id,
        fields,
        ran,
        repeated,
        status,
      });
    });
  }
}
