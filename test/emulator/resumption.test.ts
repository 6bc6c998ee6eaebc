import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { authorized, initialized, resume, withEmulator } from './bare-client.js';

test(
  'a resumed session keeps its authorization and subscription',
  withEmulator({}, async (emulator) => {
    const first = await authorized(emulator);
    emulator.faults.drop();
    assert.is((await first.closed)[0], 1006);
    const second = await resume(emulator, first);
    assert.is(await second.status(15), 1);
    emulator.panel.pauseLicense(emulator.sample.license);
    assert.is((await second.body()).event_type, 205);
    assert.equal(
      emulator.filter({ kind: 'handshake' }).map(({ resumeId, resumed }) => [resumeId, resumed]),
      [
        [undefined, false],
        [first.resumeId, true],
      ],
    );
  }),
);

for (const when of ['before', 'after']) {
  test(
    `an effect cut ${when} it ran, and sent again, runs once`,
    withEmulator({}, async (emulator) => {
      const create = '{"type":1,"id":50,"login":"someone","password":"secret","credentials_type":0}';
      const first = await initialized(emulator);
      emulator.faults.dropNext('createAccount', { when });
      first.socket.send(create);
      await first.closed;
      assert.is(await (await resume(emulator, first)).exchange(create), '{"id":50,"status":1}');
      assert.is(emulator.runCount('createAccount'), 1);
      assert.equal(
        emulator.packets('createAccount').map(({ ran, repeated }) => [ran, repeated]),
        when === 'after'
          ? [
              [true, false],
              [false, true],
            ]
          : [
              [false, false],
              [true, false],
            ],
      );
    }),
  );
}

test(
  'resuming replaces a half-open link, and an old id works only until the next packet',
  withEmulator({}, async (emulator) => {
    const first = await initialized(emulator);
    emulator.faults.stall();
    await resume(emulator, first);
    assert.is((await first.closed)[0], 1006);
    const third = await resume(emulator, first);
    assert.is(await third.status(10), 1);
    assert.is((await (await resume(emulator, first)).closed)[0], 4401);
    assert.is(emulator.openConnections, 1);
  }),
);

for (const [cause, end, code] of [
  ['the server closed it', ({ faults }) => faults.close(4000), 4401],
  ['the client closed it', (_emulator, client) => client.socket.close(1000), 4401],
  ['an oversized frame', (_emulator, client) => client.socket.send('x'.repeat(2 ** 24 + 1)), 4401],
  ['the node forgot it', ({ faults }) => faults.forgetSessions(), 4401],
  ['a resumption fault', ({ faults }) => [faults.failResumptions(), faults.drop()], 4400],
]) {
  test(
    `resuming after ${cause} closes with ${code}`,
    withEmulator({}, async (emulator) => {
      const first = await initialized(emulator);
      end(emulator, first);
      await emulator.waitFor({ kind: 'close' });
      assert.is((await (await resume(emulator, first)).closed)[0], code);
    }),
  );
}

test(
  'a session is forgotten after the resume window',
  withEmulator(
    () => ({ clock: new SimulatedClock() }),
    async (emulator, clock) => {
      const first = await initialized(emulator);
      first.socket.terminate();
      await emulator.waitFor({ kind: 'close', by: 'client', code: 1006 });
      clock.increment(300_000);
      assert.is((await (await resume(emulator, first)).closed)[0], 4401);
    },
  ),
);

test.run();
