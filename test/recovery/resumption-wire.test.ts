import * as assert from 'uvu/assert';
import { fixChance, nextEvent, record, suiteOf } from '../support/harness.js';
import { APP_FIELDS, LICENSE_FIELDS, scripted } from '../support/scripted-server.js';
import { SteppedClock } from './stepped-clock.js';

const test = suiteOf('resumption on the wire');

const offers = (resumeId?: string) => (resumeId ? [{ header: `Resume-Id: ${resumeId}` }] : []);
const resumeIdOf = ({ peer }) => peer.headers['resume-id'];

/** Authorized with the ids 1 and 2. */
const authorized = (resumeId?: string) =>
  scripted('flat', 'license', { reconnect: { minDelay: 1, maxDelay: 5 } }, ...offers(resumeId));

test('unanswered packets go out again byte for byte, and answered ones do not', async () => {
  const { server, session } = await authorized('first');
  const calls = [session.setSessionValue('a', 'b'), session.getVariable('one'), session.getVariable('two')];
  const sent = [await server.next(), await server.next(), await server.next()];
  sent[1].reply('"status":1,"content":"1"');
  await calls[1];
  server.peer.socket.terminate();

  const resent = [await server.next(), await server.next(), await server.next()];
  assert.equal(server.frames.slice(2), [
    '{"type":12,"id":3,"key":"a","value":"b","ttl":0}',
    '{"type":11,"id":4,"name":"one"}',
    '{"type":11,"id":5,"name":"two"}',
    '{"type":12,"id":3,"key":"a","value":"b","ttl":0}',
    '{"type":11,"id":5,"name":"two"}',
    '{"type":15,"id":6}',
  ]);
  assert.equal([resumeIdOf(sent[0]), resumeIdOf(resent[0]), server.lookups.length], [undefined, 'first', 1]);
  resent[1].reply('"status":1,"content":"2"');
  resent[0].reply('"status":1');
  assert.equal(await Promise.all(calls), [undefined, '1', '2']);
});

test('each resumption sends the latest Resume-Id, proven or not, and keeps it when none is offered', async () => {
  const { server } = await authorized('first');
  const presented = [];
  for (const offer of ['second', undefined, 'fourth']) {
    server.behaviours = offers(offer);
    server.peer.socket.terminate();
    presented.push(resumeIdOf(await server.next()));
  }
  assert.equal(presented, ['first', 'second', 'second']);
});

test('only a reply announces the resumption: no open socket, pong or panel event does', async () => {
  const { server, session } = await authorized('first');
  const reconnections = record(session, 'reconnected');
  server.peer.socket.terminate();
  const question = await server.next();

  server.peer.socket.pong(String(question.id));
  server.peer.socket.send('{"id":999,"status":1}');
  server.peer.event('"event_type":102,"content":{"version":"2"}');
  await nextEvent(session, 'panel');
  assert.equal([session.state, session.isConnected, reconnections], ['resuming', false, []]);

  question.reply(LICENSE_FIELDS);
  await nextEvent(session, 'reconnected');
  assert.equal([session.state, reconnections], ['authorized', [{ resumed: true }]]);
});

test('a call made during the outage waits for the proof, so a refused resumption cannot lose it', async () => {
  const { server, session } = await authorized('first');
  server.peer.socket.terminate();
  await nextEvent(session, 'reconnecting');
  const saved = session.setSessionValue('a', 'b');
  (await server.next()).peer.socket.close(4401);
  for (const fields of [APP_FIELDS, LICENSE_FIELDS, '"status":1']) (await server.next()).reply(fields);
  await saved;

  assert.is(resumeIdOf(server), undefined);
  assert.equal(server.frames.slice(2), [
    '{"type":15,"id":4}',
    '{"type":0,"id":5,"websocket_api_key":"key-of-21-characters!","client_id":"test-device"}',
    '{"type":2,"id":6,"license":"LICENSE-0001"}',
    '{"type":12,"id":3,"key":"a","value":"b","ttl":0}',
  ]);
});

test('a server that offers no Resume-Id gets a new session', async () => {
  const { server } = await authorized();
  server.peer.socket.terminate();
  const first = await server.next();
  assert.equal([resumeIdOf(first), first.type], [undefined, 0]);
});

test('a link that we give up gets no close frame, which would end the session on the server', async () => {
  fixChance(0);
  const clock = new SteppedClock();
  const options = { clock, reconnect: true, heartbeat: true };
  const { server, session } = await scripted('flat', 'license', options, ...offers('first'));
  clock.advance(30_000);
  assert.is(session.state, 'backingOff');
  assert.is(await server.peer.closed, 1006);
});

test('a frame that breaks the WebSocket protocol ends the session for good', async () => {
  const { server, session } = await authorized('first');
  server.peer.socket.send(Buffer.from([0xff, 0xfe]), { binary: false });
  const { error } = await nextEvent(session, 'shutdown');
  assert.equal([error.code, session.state], ['protocol_error', 'closed']);
});

test.run();
