import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createHash } from 'node:crypto';
import { authorized, initialized, withEmulator } from './bare-client.js';

const options = {
  dialect: 'envelope',
  rateLimit: false,
  files: { 'eight.txt': 'abcdefgh', 'none.txt': '' },
  chunkSize: 5,
};
const sha256 = (data) => createHash('sha256').update(data).digest('hex');
const filename = 'eight.txt';

async function readChunk(client) {
  const header = await client.body();
  return { ...header, text: header.chunk_size ? (await client.read()).toString('latin1') : '' };
}

async function readStream(client) {
  const chunks = [await readChunk(client)];
  while (!chunks.at(-1).status) chunks.push(await readChunk(client));
  return { ...chunks.at(-1), texts: chunks.map(({ text }) => text) };
}

test(
  'each header is followed by its bytes, the last one too',
  withEmulator(options, async (emulator) => {
    const client = await authorized(emulator);
    const sum = sha256('abcdefgh');
    assert.is(
      await client.exchange('{"type":8,"payload":{"id":4,"filename":"eight.txt"}}'),
      '{"type":8,"payload":{"id":4,"binary_data":true,"chunk_size":5,"file_size":8}}',
    );
    assert.equal(await client.read(), Buffer.from('abcde'));
    assert.is(
      await client.read(),
      `{"type":8,"payload":{"id":4,"binary_data":true,"chunk_size":3,"status":1,"file_checksum":"${sum}","range_checksum":"${sum}"}}`,
    );
    assert.equal(await client.read(), Buffer.from('fgh'));
  }),
);

test(
  'an empty file is one header and no bytes',
  withEmulator(options, async (emulator) => {
    const client = await authorized(emulator);
    const header = await client.ask(8, { filename: 'none.txt' });
    assert.equal(
      [header.chunk_size, header.file_size, header.status, header.file_checksum],
      [0, 0, 1, sha256('')],
    );
    assert.is(await client.status(12), 1);
  }),
);

for (const [fault, texts, status] of [
  [{ chunkSize: [0, 6] }, ['', 'abcdef', '', 'gh'], 1],
  [{ failAt: 6 }, ['abcde', 'f'], 6],
  [{ failAt: 0, status: 'FileStorageQuotaExceeded' }, [''], 304],
  [{ shortBy: 4 }, ['abcd'], 1],
  [{ longBy: 1 }, ['abcde', 'fgh\0'], 1],
  [{ corruptAt: 0 }, ['\x9ebcde', 'fgh'], 1],
]) {
  test(
    `the fault ${JSON.stringify(fault)} shapes the stream`,
    withEmulator(options, async (emulator) => {
      const client = await authorized(emulator);
      emulator.faults.file(fault);
      client.send(8, { filename });
      const stream = await readStream(client);
      assert.equal([stream.texts, stream.status], [texts, status]);
    }),
  );
}

test(
  'a cut delivers the bytes before it',
  withEmulator(options, async (emulator) => {
    const client = await authorized(emulator);
    emulator.faults.file({ cutAt: 2 });
    client.send(8, { filename });
    assert.is((await readChunk(client)).text, 'ab');
    assert.is((await client.closed)[0], 1006);
  }),
);

for (const stoppedFirst of [false, true]) {
  test(
    `a token resumes a stopped stream once (308 ${stoppedFirst ? 'before' : 'after'} the reply)`,
    withEmulator(options, async (emulator) => {
      const client = await authorized(emulator);
      emulator.faults.file({ stallAt: 3, stoppedFirst });
      client.send(8, { filename });
      await readChunk(client);
      const answers = [await client.ask(9, { filename, issue_token: true }), await client.body()];
      assert.equal(
        answers.map(({ status }) => status),
        stoppedFirst ? [308, 1] : [1, 308],
      );
      const token = { resume_token: answers.find(({ status }) => status === 1).resume_token };

      assert.is(await (await initialized(emulator)).status(10, token), 3);
      const later = await authorized(emulator);
      later.send(10, token);
      const rest = await readStream(later);
      assert.equal(
        [rest.texts, rest.file_size, rest.file_checksum, rest.range_checksum],
        [['defgh'], 8, sha256('abcdefgh'), sha256('defgh')],
      );
      assert.is(await later.status(10, token), 300);
    }),
  );
}

test(
  'streams interleave, with replies between their chunks',
  withEmulator({ ...options, files: { 'long.bin': { size: 5000 } } }, async (emulator) => {
    const client = await authorized(emulator);
    const ids = [
      client.send(8, { filename: 'long.bin' }),
      client.send(8, { filename: 'long.bin' }),
      client.send(12),
    ];
    const seen = new Set();
    let chunks = 0;
    for (; seen.size < 3; chunks++) seen.add((await readChunk(client)).id);
    assert.equal([...seen].sort(), ids);
    assert.ok(chunks < 1000);
  }),
);

test(
  'a reader that stops holds the stream back',
  withEmulator(
    { ...options, chunkSize: 2 ** 20, files: { 'huge.bin': { size: 2 ** 26 } } },
    async (emulator) => {
      const [slow, other] = [await authorized(emulator), await initialized(emulator)];
      slow.socket.pause();
      slow.send(8, { filename: 'huge.bin' });
      // Unchecked, the stream would send a chunk in each of these turns and finish.
      for (let turn = 0; turn < 200; turn++) await other.ask(0);
      slow.send(9, { filename: 'huge.bin' });
      assert.is((await emulator.waitFor('stopTransfer')).status, 'Ok');
    },
  ),
);

test.run();
