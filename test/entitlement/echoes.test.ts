import * as assert from 'uvu/assert';
import { nextEvent, rejection, suiteOf } from '../support/harness.js';
import { LICENSE, LICENSE_FIELDS, answers, scripted } from '../support/scripted-server.js';

const test = suiteOf('a secret that the server echoes');

test('a refused key that comes back in the answer to our close reaches no inspector', async () => {
  const seen = [];
  const inspect = ({ event }) => seen.push(JSON.stringify(event));
  const { server, session, answer } = await scripted('flat', 'initialized', { inspect });
  await rejection(answer(session.authorizeByLicense(LICENSE), '"status":100'));
  const closed = session.shutdown({ timeout: 0 });
  server.peer.socket.close(4000, `no such key: ${LICENSE}`);
  await closed;
  assert.match(seen.join(), 'no such key: [redacted]');
  assert.not.match(seen.join(), LICENSE);
});

test('the key and the first Resume-Id stay redacted after 40 resumptions', async () => {
  const offer = { header: 'Resume-Id: resume-id-000' };
  const options = { reconnect: { minDelay: 1, maxDelay: 1 } };
  const { server, session } = await scripted(
    'flat',
    'license',
    options,
    offer,
    answers({ flat: 15 }, LICENSE_FIELDS),
  );
  for (let round = 101; round <= 140; round++) {
    offer.header = `Resume-Id: resume-id-${round}`;
    server.peer.socket.terminate();
    await nextEvent(session, 'reconnected');
  }
  server.peer.socket.close(4100, `${LICENSE} resume-id-000`);
  assert.is((await nextEvent(session, 'shutdown')).reason, '[redacted] [redacted]');
});

for (const [name, echo] of [
  ['with the escapes of JSON', 'bad pass\\"word-0123456789'],
  ['cut short', 'bad pass"word-012'],
]) {
  test(`a password is redacted when it comes back ${name}`, async () => {
    const { server, session } = await scripted('flat', 'initialized');
    const failed = rejection(
      session.authorizeByCredentials({ login: 'alice', password: 'pass"word-0123456789' }),
    );
    (await server.next()).peer.socket.close(4302, echo);
    assert.is((await failed).closeReason, 'bad [redacted]');
  });
}

test.run();
