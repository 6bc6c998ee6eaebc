import { createHash, randomUUID } from 'node:crypto';
import type { Infrastructure } from '../infrastructure.js';
import { nextTurn } from '../next-turn.js';
import type { Connection } from '../server/connection.js';
import type { Outcome } from '../wire/outcome.js';
import { chunksOf, courseOf, unstalled, type Transfer } from './transfer.js';
import type { Fields, Packet } from '../wire/codec.js';

/** The request that a stream answers. */
interface Call {
  readonly service: Infrastructure;
  readonly connection: Connection;
  readonly packet: Packet;
}

interface Stream {
  readonly call: Call;
  readonly transfer: Transfer;
  /** The offset of the next byte to send. */
  offset: number;
  announced: boolean;
}

interface ResumePlace {
  readonly name: string;
  readonly checksum: string;
  readonly offset: number;
}

const mostTokens = 10_000;

/** The envelope dialect's downloads: a header, then its bytes, over the socket. */
export class ChunkStreams {
  /** Keyed weakly, so that a stalled stream goes when its connection does. */
  readonly #running = new WeakMap<object, Set<Stream>>();
  readonly #tokens = new Map<string, ResumePlace>();

  open(call: Call, transfer: Transfer, offset: number): Outcome {
    const stream: Stream = { call, transfer, offset, announced: false };
    const running = this.#running.get(call.connection) ?? new Set();
    this.#running.set(call.connection, running.add(stream));
    return { afterwards: () => void pump(stream, running) };
  }

  /** Stops this connection's streams of a file. A token marks where the oldest had got to. */
  stop({ connection }: Call, name: string, issueToken: boolean): Outcome {
    const running = this.#running.get(connection) ?? new Set();
    const streams = [...running].filter(({ transfer }) => transfer.name === name);
    const [oldest] = streams;
    if (!oldest) return { status: 'FileNotFound' };
    for (const stream of streams) running.delete(stream);

    const fields = issueToken ? { resume_token: this.#issue(oldest) } : undefined;
    const finish = (): void => {
      for (const stream of streams) {
        sendChunk(stream, new Uint8Array(), {
          status: stream.call.service.wire.status('FileTransferStopped'),
        });
      }
    };
    if (!oldest.transfer.fault.stoppedFirst) return { status: 'Ok', fields, afterwards: finish };
    finish();
    return { status: 'Ok', fields };
  }

  redeem(token: string): ResumePlace | undefined {
    const place = this.#tokens.get(token);
    this.#tokens.delete(token);
    return place;
  }

  #issue({ transfer: { name, content }, offset }: Stream): string {
    const token = randomUUID();
    const [oldest] = this.#tokens.keys();
    if (oldest && this.#tokens.size >= mostTokens) this.#tokens.delete(oldest);
    this.#tokens.set(token, { name, checksum: content.checksum, offset: Math.min(offset, content.size) });
    return token;
  }
}

function sendChunk(stream: Stream, bytes: Uint8Array, extra?: Fields, done?: () => void): void {
  const { service, connection, packet } = stream.call;
  const size = stream.announced ? undefined : stream.transfer.content.size;
  const header = service.wire.reply(packet, {
    binary_data: true,
    chunk_size: bytes.length,
    file_size: size,
    ...extra,
  });
  stream.announced = true;
  if (bytes.length === 0) return connection.send(header, done);
  connection.send(header);
  connection.send(bytes, done);
}

async function pump(stream: Stream, running: Set<Stream>): Promise<void> {
  const { connection, service } = stream.call;
  const { content, fault } = stream.transfer;
  const start = stream.offset;
  // From the first byte, the range's checksum is the file's and costs nothing.
  const rangeHash = start > 0 ? createHash('sha256') : undefined;
  const verdict = (ending: 'complete' | 'fail'): Fields => {
    if (ending === 'fail') return { status: service.wire.status(fault.status ?? 'InternalServerError') };
    if (fault.omitChecksum) return { status: 1 };
    const range = rangeHash?.digest('hex') ?? content.checksum;
    return { status: 1, file_checksum: content.checksum, range_checksum: range };
  };

  for (let { transfer } = stream; ;) {
    const { stop, ending } = courseOf(transfer, start);
    for (const { bytes, end, isLast } of chunksOf(transfer, stream.offset, stop)) {
      if (!running.has(stream) || !connection.isOpen) return;
      rangeHash?.update(content.bytes(stream.offset, end));
      stream.offset = end;
      if (isLast && (ending === 'complete' || ending === 'fail')) {
        running.delete(stream);
        return sendChunk(stream, bytes, verdict(ending));
      }
      // Waiting for the write is the backpressure; the turn of the event loop lets requests in.
      await new Promise<void>((resolve) => sendChunk(stream, bytes, undefined, () => resolve())).then(
        nextTurn,
      );
    }
    if (ending === 'cut') return connection.drop();
    await service.plan.lifted.get(fault);
    transfer = unstalled(transfer);
  }
}
