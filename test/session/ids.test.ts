import * as assert from 'uvu/assert';
import { DIALECTS, record, suiteOf } from '../support/harness.js';
import { scripted } from '../support/scripted-server.js';

const test = suiteOf('ids');

for (const dialect of DIALECTS) {
  const frame = (id, fields) =>
    dialect === 'flat' ? `{"id":${id},${fields}}` : `{"type":13,"payload":{"id":${id},${fields}}}`;

  test(`${dialect}: 2^64-1 marks a panel event, and its neighbours do not`, async () => {
    const { server, session } = await scripted(dialect, 'initialized');
    const events = record(session, 'panel');
    const ids = ['18446744073709551615', '18446744073709551614', '"18446744073709551615"'];
    ids.push('"18446744073709551614"', '18446744073709550592', '9007199254740993');
    ids.forEach((id, index) => server.peer.socket.send(frame(id, `"event_type":${900 + index}`)));
    await session.ping();
    assert.equal(
      events.map(({ type }) => type),
      [900, 902],
    );
  });

  test(`${dialect}: a reply may repeat its id as a decimal string`, async () => {
    const { server, session } = await scripted(dialect, 'initialized');
    const call = session.getVariable('motd');
    const { id, peer } = await server.next();
    peer.socket.send(frame(`"${id}"`, '"status":1,"content":"hi"'));
    assert.is(await call, 'hi');
  });

  test(`${dialect}: a reply to an unknown id, and a second reply, are ignored`, async () => {
    const { server, session } = await scripted(dialect, 'initialized');
    const errors = record(session, 'error');
    const call = session.getVariable('motd');
    const { id, peer, reply } = await server.next();
    for (const other of [0, id + 1, 2n ** 32n + BigInt(id), 2n ** 63n + BigInt(id)]) {
      peer.socket.send(frame(other, '"status":1,"content":"wrong"'));
    }
    reply('"status":1,"content":"right"');
    reply('"status":3');
    assert.is(await call, 'right');
    await session.ping();
    assert.equal([errors, session.state], [[], 'initialized']);
  });

  test(`${dialect}: long runs of digits in other fields come through unchanged`, async () => {
    const { server, session, answer } = await scripted(dialect, 'initialized');
    const events = record(session, 'panel');
    const content = '18446744073709551615 1e999 0.12345678901234567';
    server.peer.event(`"event_type":102,"content":{"version":"${content}"}`);
    assert.is(await answer(session.getVariable('motd'), `"status":1,"content":"${content}"`), content);
    assert.equal(events[0].content, { version: content });
  });
}

test.run();
