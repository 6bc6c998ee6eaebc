// The floor for downloads: hash and write each chunk as it comes, pausing when the disk falls behind.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { get } from 'node:http';
import WebSocket from 'ws';
import { connectBare } from './bare-client.mjs';

function createWriter(path, flush, source) {
  const hash = createHash('sha256');
  const file = createWriteStream(path, { flush, highWaterMark: 2 ** 21 }).on('drain', () => source.resume());
  return {
    write(bytes) {
      hash.update(bytes);
      if (!file.write(bytes)) source.pause();
    },
    async end(checksum) {
      await once(file.end(), 'close');
      source.resume();
      if (hash.digest('hex') !== checksum) throw new Error('A wrong checksum');
    },
  };
}

export const bareDownloaders = {
  async flat(host, flush) {
    const { request } = await connectBare(`ws://${host}/flat`);
    return async (filename, path) => {
      const reply = await request({ type: 7, filename, resume_at: 0 });
      const response = await new Promise((resolve) => get(reply.presigned_url, resolve));
      const writer = createWriter(path, flush, response);
      await once(response.on('data', writer.write), 'end');
      await writer.end(reply.file_checksum);
    };
  },
  async envelope(host, flush) {
    const socket = new WebSocket(`ws://${host}/envelope`, { perMessageDeflate: false });
    await once(socket, 'open');
    return (filename, path) =>
      new Promise((resolve) => {
        const writer = createWriter(path, flush, socket);
        let header;
        socket.removeAllListeners('message').on('message', (data, isBinary) => {
          if (!isBinary) return void (header = JSON.parse(data).payload);
          writer.write(data);
          if (header.status) resolve(writer.end(header.file_checksum));
        });
        socket.send(JSON.stringify({ type: 8, payload: { id: 1, filename } }));
      });
  },
};
