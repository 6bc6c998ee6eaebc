import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseSeed, startEmulator } from '../../src/emulator/index.js';
import { initialized, withEmulator } from './bare-client.js';

for (const [seed, problem] of [
  [[], 'it must be an object'],
  [{ licences: [] }, 'licences is not a known field'],
  [{ apiKey: 'MARKER' }, 'apiKey must have exactly 21 characters'],
  [{ licenses: [{}] }, 'licenses[0].key is required'],
  [{ licenses: ['MARKER-KEY'] }, 'licenses[0] must be an object'],
  [{ licenses: [{ key: 'MARKER-KEY', levels: 'pro' }] }, 'licenses[0].levels must be an array'],
  [{ licenses: [{ key: 'MARKER-KEY', expiresAt: 'soon' }] }, 'licenses[0].expiresAt must be a date'],
  [
    { licenses: [{ key: 'MARKER-KEY' }, { key: 'MARKER-2', expiresAt: '2030-02-30' }] },
    'licenses[1].expiresAt must be a date',
  ],
  [{ licenses: [{ key: 'MARKER-KEY' }, { key: 'MARKER-KEY' }] }, 'licenses[1].key repeats'],
  [{ accounts: [{ password: 'MARKER' }] }, 'accounts[0] needs either login or email'],
  [
    { accounts: [{ login: 'user', password: 'MARKER', licenses: ['MARKER-KEY'] }] },
    'accounts[0].licenses[0] must be a key',
  ],
  [{ variables: { motd: 5 } }, 'variables.motd must be a string or { content }'],
  [{ files: { 'a.bin': { size: -1 } } }, 'files["a.bin"].size must be at least 0'],
  [{ files: { 'a.bin': { size: '1' } } }, 'files["a.bin"].size must be a number'],
  [{ files: { abc: '' } }, 'files.abc needs a name of at least 4'],
]) {
  test(`a bad seed is told: ${problem}`, () => {
    let error;
    try {
      parseSeed(seed);
    } catch (thrown) {
      error = thrown;
    }
    assert.is(error?.code, 'invalid_argument');
    assert.match(error.message, problem);
    assert.not.match(error.message, 'MARKER');
  });
}

test(
  'a JSON seed replaces only the parts that it gives',
  withEmulator(
    () => parseSeed(JSON.parse('{"variables":{"__proto__":"odd","constructor":"odder"}}')),
    async (emulator) => {
      const client = await initialized(emulator);
      assert.is((await client.ask(11, { name: '__proto__' })).content, 'odd');
      assert.is((await client.ask(11, { name: 'constructor' })).content, 'odder');
      assert.is(await client.status(11, { name: 'motd' }), 400);
      assert.is(await client.status(2, { license: emulator.sample.license }), 1);
    },
  ),
);

test('a seed that keeps the sample licenses may link one of them', () => {
  const seed = { accounts: [{ login: 'user', password: 'secret', licenses: ['SAMPLE-SPARE-LICENSE'] }] };
  assert.equal(parseSeed(seed), seed);
  assert.throws(() => parseSeed({ ...seed, licenses: [] }), /must be a key listed in licenses/);
});

test(
  'bad options, a taken port and a bad certificate reject clearly',
  withEmulator({}, async ({ port }) => {
    for (const [options, problem] of [
      [{ dialect: 'nested' }, 'dialect must be "flat" | "envelope"'],
      [{ rateLimit: { actions: 0 } }, 'rateLimit.actions must be at least 1'],
      [{ chunkSize: [0] }, 'chunkSize needs a size above 0'],
      [{ port }, `port ${port} (EADDRINUSE)`],
      [{ tls: { key: 'key.pem', cert: 'cert.pem' } }, 'PEM form, not paths'],
    ]) {
      assert.match(
        await startEmulator(options).then(
          ({ close }) => close(),
          ({ message }) => message,
        ),
        problem,
      );
    }
  }),
);

test.run();
