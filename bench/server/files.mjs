// Files of any size, made of one repeated block, so that serving them costs the server next to nothing.
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';

const block = randomBytes(256 * 1024);
const checksums = new Map();

/** A file is named after its size in MiB, as in `256.bin`. */
export function describeFile(name) {
  const size = Number.parseInt(name, 10) * 2 ** 20;
  if (!checksums.has(size)) {
    const hash = createHash('sha256');
    for (let offset = 0; offset < size; offset += block.length) hash.update(block);
    checksums.set(size, hash.digest('hex'));
  }
  return { size, checksum: checksums.get(size) };
}

export async function serveBody(name, response) {
  const { size } = describeFile(name);
  response.writeHead(200, { 'content-length': size });
  for (let offset = 0; offset < size; offset += block.length) {
    if (!response.write(block)) await once(response, 'drain');
  }
  response.end();
}

export async function serveChunks(name, socket, reply) {
  const { size, checksum } = describeFile(name);
  for (let offset = 0; offset < size; offset += block.length) {
    reply({
      binary_data: true,
      chunk_size: block.length,
      ...(offset === 0 && { file_size: size }),
      ...(offset + block.length === size && { status: 1, file_checksum: checksum, range_checksum: checksum }),
    });
    await new Promise((resolve) => socket.send(block, resolve));
  }
}
