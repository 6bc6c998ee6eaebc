import * as assert from 'uvu/assert';
import { DIALECTS, authorized, nextEvent, record, rejection, suiteOf } from '../support/harness.js';
import { outage } from './outage.js';

const test = suiteOf('closes that are final');

/** Does `act` with a call in flight, and checks that the session ends without a redial. */
async function endOf(dialect, act, client = {}) {
  const { emulator, session } = await authorized({ dialect }, client);
  const states = record(session, 'state');
  emulator.faults.ignoreNext('getVariable');
  const failed = rejection(session.getVariable('motd'));
  await emulator.waitFor('getVariable');
  const ended = nextEvent(session, 'shutdown');
  act(emulator);
  const ending = await ended;
  assert.is(await failed, ending.error);
  assert.equal([states, session.entitlement.status, session.ticket], [['closed'], 'none', null]);
  return ending;
}

for (const dialect of DIALECTS) {
  test(`${dialect}: no redial after 4100 to 4102, 4200, 4202 to 4205 or 43xx`, async () => {
    for (const code of [4100, 4101, 4102, 4200, 4202, 4203, 4204, 4205, 4300, 4301, 4302, 4304, 4399]) {
      const { error, ...ending } = await endOf(dialect, ({ faults }) => faults.close(code, 'no'));
      assert.equal([ending, error.code, error.retryable], [{ code, reason: 'no' }, 'closed', false]);
    }
  });

  test(`${dialect}: no redial after a frame that is no packet`, async () => {
    for (const frame of ['<html>', '[]', '{}', new Uint8Array(3)]) {
      const { error } = await endOf(dialect, ({ faults }) => faults.send(frame));
      assert.is(error.code, 'protocol_error');
    }
  });

  test(`${dialect}: a frame nested a million deep is refused by name`, async () => {
    const frame = `{"id":1,"x":${'['.repeat(1e6)}${']'.repeat(1e6)}}`;
    const { error } = await endOf(dialect, ({ faults }) => faults.send(frame));
    assert.is(error.code, 'protocol_error');
    assert.match(error.message, 'nests more than 512 levels');
  });

  test(`${dialect}: a frame over the size limit is refused by name`, async () => {
    const limits = { maxMessageBytes: 1000 };
    const { error } = await endOf(dialect, ({ faults }) => faults.send(' '.repeat(1001)), { limits });
    assert.is(error.code, 'limit_exceeded');
    assert.match(error.message, /1000 bytes.*maxMessageBytes/);
  });

  test(`${dialect}: no redial with reconnect: false`, async () => {
    const { code, error } = await endOf(dialect, ({ faults }) => faults.drop(), { reconnect: false });
    assert.equal([code, error.code], [null, 'connection_lost']);
  });
}

test('a final close in the middle of a recovery ends it', async () => {
  for (const [resume, step] of [
    [true, 'getCurrentLicense'],
    [false, 'authorizeByLicense'],
  ] as const) {
    const { emulator, session } = await authorized({}, { resume });
    emulator.faults.ignoreNext(step);
    emulator.faults.drop();
    await emulator.next(step);
    const states = record(session, 'state');
    emulator.panel.disconnect();
    assert.equal([(await nextEvent(session, 'shutdown')).code, states], [4100, ['closed']]);
  }
});

test('a balancer that speaks no version of ours ends the recovery', async () => {
  const scene = await authorized({}, { resume: false });
  const ended = nextEvent(scene.session, 'shutdown');
  scene.emulator.faults.failLookups(102);
  await outage(scene);
  assert.is((await ended).error.balancerCode, 102);
});

test.run();
