import { setImmediate } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { DIALECTS, nextEvent, record, suiteOf } from '../support/harness.js';
import { LICENSE, scripted } from '../support/scripted-server.js';
import { watchForStrays } from './strays.js';

const test = suiteOf('ending the connection with calls open');

const ENDINGS = {
  'close 1000': ['closed', ({ server }) => server.peer.socket.close(1000)],
  'a close without a code': ['closed', ({ server }) => server.peer.socket.close()],
  'a TCP reset': ['connection_lost', ({ server }) => server.peer.tcp.resetAndDestroy()],
  'an end in mid-frame': [
    'connection_lost',
    ({ server }) => server.peer.tcp.end(Buffer.from([0x81, 9, 0x7b])),
  ],
  'our own shutdown': ['shutdown', ({ session }) => void session.shutdown()],
  'stopping the actor': ['shutdown', ({ session }) => session.actor.stop()],
};

for (const dialect of DIALECTS) {
  for (const [name, [code, end]] of Object.entries(ENDINGS)) {
    test(`${dialect}: ${name} rejects sent, waiting and paced calls at once with ${code}`, async () => {
      const assertNoStrays = watchForStrays();
      const rateLimit = { actions: 5, window: 3_600_000 };
      const { server, session } = await scripted(dialect, 'license', { timeout: 0, rateLimit });
      const shutdowns = record(session, 'shutdown');
      const codes = [];
      const calls = [
        session.getVariable('motd'),
        session.setSessionValue('k', 'v'),
        session.logout(),
        session.authorizeByLicense(LICENSE),
        session.getOnlineUsersCount(),
        session.ping(),
      ];
      for (const call of calls) call.catch((error) => codes.push(error.code));
      await server.until(() => server.unhandled.length === 3);

      const ended = nextEvent(session, 'shutdown');
      end({ server, session });
      await ended;
      await setImmediate();
      assert.equal(codes, Array(calls.length).fill(code));
      assert.equal([session.state, shutdowns.length], ['closed', 1]);
      await server.until(() => server.openLinks === 0);
      assert.is(server.frames.length, 5);
      await assertNoStrays();
    });
  }
}

test('a shutdown that nobody awaits leaves no unhandled rejection when it fails', async () => {
  const assertNoStrays = watchForStrays();
  const { server, session } = await scripted('flat', 'license');
  server.peer.socket.pause();
  void session.shutdown({ timeout: 1 });
  assert.is((await nextEvent(session, 'shutdown')).error.code, 'timed_out');
  await assertNoStrays();
});

test.run();
