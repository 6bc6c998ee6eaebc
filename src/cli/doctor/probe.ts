import { BlazeauthError } from '../../base/blazeauth-error.js';
import { throwIfAborted } from '../../base/throw-if-aborted.js';
import { closeError } from '../../protocol/close-codes.js';
import { decodePacket, notAPacket, type Packet } from '../../protocol/decode-packet.js';
import { encodePacket, type Fields } from '../../protocol/dialect.js';
import { isRateLimit, verdictOfName } from '../../protocol/meanings.js';
import type { OperationName } from '../../protocol/operations.js';
import { readReply } from '../../protocol/read-reply.js';
import { createRequest } from '../../protocol/request.js';
import { connectSocket } from '../../socket/connect-socket.js';
import type { SocketClient } from '../../socket/socket-client.js';
import { HARMLESS } from './harmless.js';
import { lookUp } from './look-up.js';
import { stepSignal, type Patient } from './patient.js';

export interface Answer {
  readonly id: number;
  /** Absent when no reply came. */
  readonly fields?: Fields;
  /** What the call would have failed with in a session. */
  readonly error?: BlazeauthError;
  /** What came, in a few words. */
  readonly summary: string;
}

export interface Question {
  readonly args?: readonly unknown[];
  /** Another number than the documented one. */
  readonly type?: number;
  /** An id to use again. */
  readonly id?: number;
}

/** Whether the caller is turned away, and not just the packet. Going on would only make matters worse. */
function isDismissal(error: BlazeauthError): boolean {
  return isRateLimit(error) || verdictOfName(error.closeCode) !== undefined;
}

function summaryOf({ code, closeCode, status, statusName }: BlazeauthError): string {
  if (status !== undefined) return `status ${status} (${statusName ?? 'unknown'})`;
  if (closeCode !== undefined) return `close ${closeCode}`;
  if (code === 'timed_out') return 'no answer';
  return code === 'connection_lost' ? 'a broken link' : 'a reply of another shape';
}

/** Puts one question at a time to a server over a plain socket. Unlike a session it repeats and repairs nothing. */
export class Probe {
  readonly patient: Patient;
  #socket: SocketClient | undefined;
  #endpoint = '';
  #lastId = 0;

  constructor(patient: Patient) {
    this.patient = patient;
  }

  get resumeId(): string | undefined {
    return this.#socket?.headers['resume-id'];
  }

  /** Starts a new session and sends initialize. */
  async start(): Promise<Answer> {
    const { settings, signIn, record } = this.patient;
    await this.close();
    this.#endpoint = settings.policy.endpoint ?? (await record.time('lookup', () => lookUp(this.patient)));
    await record.time('connect', () => this.#dial({}));
    return this.ask('initialize', { args: [signIn] });
  }

  /** Starts over if the last question cost the session. */
  async recover(): Promise<void> {
    if (this.#socket?.state === 'open') return;
    const { error } = await this.start();
    if (error) throw error;
  }

  /** Drops the link with no close frame, as a network would, and dials again with the `Resume-Id`. */
  async cutAndResume(resumeId: string): Promise<void> {
    this.#socket?.forceClose();
    this.patient.record.log('note', 'link cut on purpose');
    await this.patient.record.time('reconnect', () => this.#dial({ 'Resume-Id': resumeId }));
  }

  /** Resolves with whatever came of the question. It rejects only when the examination must end. */
  async ask(
    name: OperationName,
    { args = [], id = ++this.#lastId, ...question }: Question = {},
  ): Promise<Answer> {
    const { settings, record, redactor, signal } = this.patient;
    const documented = createRequest(settings, name, args);
    const type = question.type ?? (documented.type as number);
    if (!documented.operation.changesState && !HARMLESS[settings.dialect].includes(type)) {
      throw new Error(`Packet ${type} is not known to be harmless.`);
    }
    const frame = encodePacket(settings.dialect, type, id, documented.fields);
    let packet: Packet | undefined;
    try {
      packet = await record.time(`${name} (packet ${type})`, () => {
        record.log('sent', redactor.message(frame));
        // If the server has closed already, reading says how.
        this.#socket!.sendText(frame).catch(() => {});
        return this.#replyTo(id);
      });
      // A session takes a missing value for a result, which would hide the status.
      const operation = { ...documented.operation, ifAbsent: undefined };
      readReply(settings, { ...documented, operation, type }, packet, Date.now());
      return { id, fields: packet.fields, summary: 'success' };
    } catch (error) {
      throwIfAborted(signal);
      if (!(error instanceof BlazeauthError) || isDismissal(error)) throw error;
      if (!packet) await this.close();
      return { id, fields: packet?.fields, error, summary: summaryOf(error) };
    }
  }

  async close(): Promise<void> {
    const socket = this.#socket;
    // A server that has stopped answering will not answer a close frame either.
    const patience = setTimeout(() => socket?.forceClose(), 1000);
    await socket?.close().catch(() => {});
    clearTimeout(patience);
  }

  async #dial(headers: Readonly<Record<string, string>>): Promise<void> {
    const { settings, record, redactor, signal } = this.patient;
    const sent = Object.keys(headers).map((name) => ` with ${name}`);
    record.log('sent', `handshake to ${redactor.url(this.#endpoint)}${sent.join('')}`);
    const { network, timeout } = settings;
    this.#socket = await connectSocket(this.#endpoint, { ...network, headers, timeout, signal });
    redactor.add(this.resumeId);
    const names = Object.keys(this.#socket.headers).map((name) => redactor.name(name));
    record.log('received', `HTTP 101 with ${names.join(', ')}`);
  }

  async #replyTo(id: number): Promise<Packet> {
    const { settings, record, redactor } = this.patient;
    const signal = stepSignal(this.patient);
    for (;;) {
      const message = await this.#socket!.read({ signal }).catch((error: unknown) => {
        const silence = `The server did not answer within ${settings.timeout} ms.`;
        const failure = signal.aborted ? new BlazeauthError('timed_out', silence) : (error as BlazeauthError);
        record.log('note', summaryOf(failure));
        throw failure;
      });
      if (message.kind === 'close') {
        const reason = redactor.prose(message.reason);
        record.log('received', `close ${message.code} ${reason}`.trim());
        throw closeError(message.code, reason, message.code < 4100);
      }
      if (message.kind === 'text') {
        record.log('received', redactor.message(message.data));
        const packet = decodePacket(settings.dialect, message.data);
        if (packet.id === id) return packet;
      } else {
        record.log('received', `<${message.kind}, ${message.data.length} bytes>`);
        if (message.kind === 'binary') throw notAPacket('it is binary');
      }
    }
  }
}
