import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createHash } from 'node:crypto';
import { get } from 'node:http';
import { SimulatedClock } from 'xstate';
import { authorized, initialized, withEmulator } from './bare-client.js';

const options = () => ({
  files: { 'ten.txt': '0123456789', 'none.txt': '' },
  chunkSize: 3,
  clock: new SimulatedClock(),
});
const sha256 = (data) => createHash('sha256').update(data).digest('hex');
const request = (client, offset = 0) => client.ask(7, { filename: 'ten.txt', resume_at: offset });

function load(url, headers = {}, onData = () => {}) {
  return new Promise((resolve, reject) => {
    get(url, { headers }, (response) => {
      let body = '';
      response.on('data', (data) => onData((body += data.toString('latin1'))));
      response.on('close', () =>
        resolve({ status: response.statusCode, body, whole: response.complete, headers: response.headers }),
      );
    }).on('error', reject);
  });
}

test(
  'a URL serves the file once, and metadata counts the transfer',
  withEmulator(options, async (emulator) => {
    const client = await authorized(emulator);
    const reply = await request(client);
    assert.equal([reply.file_size, reply.file_checksum], [10, sha256('0123456789')]);
    assert.is((await load(reply.presigned_url)).body, '0123456789');
    assert.is((await load(reply.presigned_url)).status, 403);
    const metadata = await client.ask(9, { filename: 'ten.txt' });
    assert.equal([metadata.size, metadata.checksum, metadata.transfer_count], [10, reply.file_checksum, 1]);
  }),
);

test(
  'Range continues a file, and a URL expires',
  withEmulator(options, async (emulator, clock) => {
    const client = await authorized(emulator);
    const { status, body, headers } = await load((await request(client, 4)).presigned_url, {
      Range: 'bytes=4-',
    });
    assert.equal([status, body, headers['content-range']], [206, '456789', 'bytes 4-9/10']);
    assert.is((await emulator.waitFor({ kind: 'file' })).range, 'bytes=4-');
    const stale = await request(client);
    clock.increment(60_000);
    assert.is((await load(stale.presigned_url)).status, 403);
  }),
);

test(
  'downloads are refused with their statuses',
  withEmulator(options, async (emulator) => {
    assert.is((await request(await initialized(emulator))).status, 3);
    const client = await authorized(emulator);
    assert.is((await request(client, 10)).status, 303);
    for (const [filename, status] of [
      ['none.txt', 303],
      ['missing', 300],
      ['abc', 301],
    ]) {
      assert.is(await client.status(7, { filename, resume_at: 0 }), status);
    }
  }),
);

for (const [fault, expected] of [
  [{ cutAt: 7 }, [206, '23456', false]],
  [{ cutAt: 2 }, [206, '', false]],
  [{ ignoreRange: true }, [200, '0123456789', true]],
  [{ shortBy: 2 }, [206, '234567', true]],
  [{ longBy: 2 }, [206, '23456789\0\0', true]],
  [{ corruptAt: 3 }, [206, '2\xcc456789', true]],
  [{ httpStatus: 500 }, [500, '', true]],
  [{ expiredUrl: true }, [403, 'This URL is unknown, used or expired.', true]],
]) {
  test(
    `the fault ${JSON.stringify(fault)} spoils one download`,
    withEmulator(options, async (emulator) => {
      const client = await authorized(emulator);
      emulator.faults.file(fault);
      const { status, body, whole } = await load((await request(client, 2)).presigned_url, {
        Range: 'bytes=2-',
      });
      assert.equal([status, body, whole], expected);
      assert.is((await load((await request(client)).presigned_url)).body, '0123456789');
    }),
  );
}

test(
  'redirects, a missing checksum and a replacement combine',
  withEmulator(options, async (emulator) => {
    const client = await authorized(emulator);
    emulator.faults.file({ redirects: 2, omitChecksum: true, replaceWith: 'new' });
    const reply = await request(client);
    assert.is(reply.file_checksum, undefined);
    assert.is(await (await fetch(reply.presigned_url)).text(), '0123456789');
    assert.equal(
      emulator.filter({ kind: 'file' }).map(({ status }) => status),
      [302, 302, 200],
    );
    assert.is((await request(client)).file_checksum, sha256('new'));
  }),
);

test(
  'a stalled body goes on when lifted',
  withEmulator(options, async (emulator) => {
    const lift = emulator.faults.file({ stallAt: 5 });
    const { presigned_url: url } = await request(await authorized(emulator));
    assert.is((await load(url, {}, (body) => body === '01234' && lift())).body, '0123456789');
  }),
);

test(
  'a generated file matches its checksum across repeats of its pattern',
  withEmulator({ files: { 'big.bin': { size: 3_500_000 } } }, async (emulator) => {
    const reply = await (await authorized(emulator)).ask(7, { filename: 'big.bin', resume_at: 0 });
    assert.is(
      sha256(new Uint8Array(await (await fetch(reply.presigned_url)).arrayBuffer())),
      reply.file_checksum,
    );
    assert.is(sha256(emulator.file('big.bin').bytes()), reply.file_checksum);
  }),
);

test.run();
