import * as assert from 'uvu/assert';
import { DIALECTS, idle, initialized, rejection, suiteOf } from '../support/harness.js';

const test = suiteOf('an abort counts wherever it is called from');

for (const dialect of DIALECTS) {
  for (const isShared of [true, false]) {
    const how = isShared ? 'shares its signal with' : 'has a signal whose earlier listener aborts';

    test(`${dialect}: a held authorization that ${how} the one before it is never sent`, async () => {
      const { emulator, session } = await initialized({ dialect });
      const held = new AbortController();
      const first = isShared ? held : new AbortController();
      if (!isShared) held.signal.addEventListener('abort', () => first.abort());
      const calls = [
        rejection(session.authorizeByLicense('NO-SUCH-KEY', { signal: first.signal })),
        rejection(session.authorizeByLicense(emulator.sample.license, { signal: held.signal })),
      ];
      held.abort();
      assert.is((await Promise.all(calls))[1], held.signal.reason);
      await session.getOnlineUsersCount();
      const keys = emulator.packets('authorizeByLicense').map(({ fields }) => fields.license);
      assert.equal([keys, session.state], [['NO-SUCH-KEY'], 'initialized']);
    });
  }
}

for (const state of ['balancerLookup', 'connecting', 'awaitingInit', 'initialized', 'authorized']) {
  test(`an abort from a listener that hears "${state}" ends open(), and leaves the session closed`, async () => {
    const { emulator, session, identity } = await idle();
    const controller = new AbortController();
    session.on('state', (heard) => heard === state && controller.abort());
    const opening = session.open(
      { ...identity, license: emulator.sample.license },
      { signal: controller.signal },
    );
    assert.is(await rejection(opening), controller.signal.reason);
    assert.not.ok(session.isConnected);
  });
}

test.run();
