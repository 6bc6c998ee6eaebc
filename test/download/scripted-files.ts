// Both dialects' ways of sending a file, written out frame by frame and header by header.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { defer } from '../support/harness.js';
import type { Behaviour, Received } from '../support/scripted-server.js';
import { sha256 } from './ways.js';

export const TEXT = 'abcdefgh';
export const SIGNATURE = 'signature-marker';

export function header(request: Received, size: number, fields = '') {
  request.reply(`"binary_data":true,"chunk_size":${size}${fields && `,${fields}`}`);
}

export function chunk(request: Received, bytes: string | Uint8Array, fields = '') {
  header(request, bytes.length, fields);
  if (bytes.length > 0) request.peer.socket.send(Buffer.from(bytes));
}

/** The fields of a good last header. */
export function ending(file: string | Uint8Array = TEXT, range = file) {
  return `"status":1,"file_checksum":"${sha256(file)}","range_checksum":"${sha256(range)}"`;
}

export function presigned(url: string, file: string | Uint8Array = TEXT) {
  return `"status":1,"presigned_url":"${url}","file_size":${file.length},"file_checksum":"${sha256(file)}"`;
}

export type Answer = (response: ServerResponse, request: IncomingMessage) => unknown;

/** A file host that gives its nth request the nth answer, and the last answer from then on. */
export async function startFileHost(...answers: Answer[]) {
  const requests: IncomingMessage[] = [];
  const closings: Promise<unknown>[] = [];
  const http = createServer((request, response) => {
    closings.push(new Promise((resolve) => request.socket.once('close', resolve)));
    (answers[requests.push(request) - 1] ?? answers.at(-1)!)(response, request);
  });
  await once(http.listen(0, '127.0.0.1'), 'listening');
  defer(() => http.close().closeAllConnections());
  const origin = `http://127.0.0.1:${(http.address() as AddressInfo).port}`;
  let issued = 0;
  const url = () => `${origin}/secret-path/${++issued}?sig=${SIGNATURE}`;
  return {
    origin,
    url,
    requests,
    ranges: () => requests.map(({ headers }) => headers.range),
    allClosed: () => Promise.all(closings),
    /** Answers each download packet with a new URL of this host. */
    signs: (file: string | Uint8Array = TEXT): Behaviour => ({
      packet(request) {
        if (request.type === 7) request.reply(presigned(url(), file));
        return request.type === 7;
      },
    }),
  };
}
