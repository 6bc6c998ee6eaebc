import { randomUUID } from 'node:crypto';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Infrastructure } from '../infrastructure.js';
import { nextTurn } from '../next-turn.js';
import { chunksOf, courseOf, unstalled, type Transfer } from './transfer.js';

export const filesPath = '/files/';

interface Grant {
  readonly transfer: Transfer;
  readonly redirects: number;
  readonly cancelExpiry: () => void;
}

type Parts = Pick<Infrastructure, 'settings' | 'time' | 'log' | 'plan'>;

/** The flat dialect's downloads: presigned URLs that work once. */
export class FileHost {
  readonly #origin: string;
  readonly #parts: Parts;
  readonly #grants = new Map<string, Grant>();

  constructor(origin: string, parts: Parts) {
    this.#origin = origin;
    this.#parts = parts;
  }

  presign(transfer: Transfer, redirects = transfer.fault.redirects ?? 0): string {
    const { settings, time } = this.#parts;
    const path = `${filesPath}${transfer.content.checksum.slice(0, 16)}?signature=${randomUUID()}`;
    if (!transfer.fault.expiredUrl) {
      const cancelExpiry = time.after(settings.urlLifetime, () => this.#grants.delete(path));
      this.#grants.set(path, { transfer, redirects, cancelExpiry });
    }
    return this.#origin + path;
  }

  serve({ url = '', headers }: IncomingMessage, response: ServerResponse): void {
    const { log, time } = this.#parts;
    const grant = this.#grants.get(url);
    this.#grants.delete(url);
    grant?.cancelExpiry();
    const begin = (status: number, sent?: OutgoingHttpHeaders): ServerResponse => {
      log.add({
        kind: 'file',
        at: time.now(),
        name: grant?.transfer.name,
        range: headers.range,
        status,
        headers,
      });
      return response.writeHead(status, sent);
    };
    if (!grant) return void begin(403).end('This URL is unknown, used or expired.');

    const { transfer, redirects } = grant;
    const { fault, content } = transfer;
    if (redirects > 0) return void begin(302, { Location: this.presign(transfer, redirects - 1) }).end();
    if (fault.httpStatus !== undefined) return void begin(fault.httpStatus).end();

    const range = fault.ignoreRange ? null : /^bytes=(\d+)-(\d*)$/.exec(headers.range ?? '');
    const start = Number(range?.[1] ?? 0);
    const limit = Math.min(range?.[2] ? Number(range[2]) + 1 : Infinity, content.size);
    if (start >= limit) return void begin(416, { 'Content-Range': `bytes */${content.size}` }).end();

    begin(range ? 206 : 200, {
      'Content-Type': 'application/octet-stream',
      'Accept-Ranges': 'bytes',
      // A wrong length is left unannounced, so that the client meets it in the body.
      ...(fault.shortBy || fault.longBy ? {} : { 'Content-Length': limit - start }),
      ...(range ? { 'Content-Range': `bytes ${start}-${limit - 1}/${content.size}` } : {}),
    }).flushHeaders();
    void this.#pump(transfer, start, limit, response);
  }

  async #pump(transfer: Transfer, start: number, limit: number, response: ServerResponse): Promise<void> {
    const { stop, ending } = courseOf(transfer, start, limit);
    for (const { bytes } of chunksOf(transfer, start, stop)) {
      if (response.destroyed) return;
      // Waiting for the write is the backpressure; the turn of the event loop lets the sockets in.
      await new Promise((resolve) => response.write(bytes, resolve)).then(nextTurn);
    }
    if (ending === 'complete') return void response.end();
    if (ending === 'cut') return void response.destroy();
    await this.#parts.plan.lifted.get(transfer.fault);
    return this.#pump(unstalled(transfer), stop, limit, response);
  }
}
