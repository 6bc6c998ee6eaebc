import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { record, rejection, suiteOf } from '../support/harness.js';
import {
  balancerSays,
  holdsLookups,
  refusesUpgrade,
  scripted,
  startScriptedServer,
} from '../support/scripted-server.js';

const test = suiteOf('the balancer and the first dial');

/** Connects with redialling on, and checks that there was one attempt and that nothing is left of it. */
async function failure(behaviour, expected) {
  const { server, session } = await scripted('flat', 'idle', { reconnect: true }, behaviour);
  const error = await rejection(session.connect(), expected);
  assert.is(session.state, 'closed');
  await server.until(() => server.openLinks === 0);
  assert.equal([server.lookups.length, server.peers.length], [1, 0]);
  return error;
}

test('connect asks the balancer, and dials its endpoint untouched', async () => {
  const node = await startScriptedServer('flat');
  const endpoint = `${node.endpoint}//A%2fb/?z=1&a=%20+`;
  const answer = balancerSays(200, `{"endpoint":"${endpoint}","location":"Tromsø","load":0.5}`);
  const { server, session } = await scripted('flat', 'idle', {}, answer);
  const states = record(session, 'state');
  assert.equal(await session.connect(), { endpoint, location: 'Tromsø' });
  const { method, url } = server.lookups[0].req;
  assert.equal([method, url], ['GET', '/v1/websocket/server']);
  assert.is(node.peer.url, '/node//A%2fb/?z=1&a=%20+');
  assert.equal(states, ['balancerLookup', 'connecting', 'awaitingInit']);
});

test('the endpoint option skips the lookup', async () => {
  const { endpoint } = await startScriptedServer('flat');
  const { server, session } = await scripted('flat', 'idle', { endpoint });
  assert.equal(await session.connect(), { endpoint, location: null });
  assert.is(server.lookups.length, 0);
});

for (const [balancerCode, retryable, message] of [
  [100, true, /no node is available/],
  [101, true, /no node is online/],
  [102, false, /version/],
  [555, false, /"Sorry"/],
]) {
  test(`error code ${balancerCode} is read whatever the HTTP status`, async () => {
    for (const status of [200, 404, 503]) {
      const body = `{"error_message":"Sorry","error_code":${balancerCode}}`;
      await failure(balancerSays(status, body), { code: 'balancer', balancerCode, retryable, message });
    }
  });
}

test("a balancer's message is cut short and cannot steer a terminal", async () => {
  const body = JSON.stringify({ error_code: 7, error_message: `\u001b[2J\n${'x'.repeat(5000)}` });
  const { message } = await failure(balancerSays(500, body), { code: 'balancer' });
  assert.not.match(message, /\p{Cc}/u);
  assert.ok(message.length < 300);
});

test('an HTML page is named as one, and is worth retrying unless it is a refusal', async () => {
  const page = '\n<!DOCTYPE html><h1>Bad gateway</h1>';
  await failure(balancerSays(502, page), { code: 'balancer', retryable: true, message: /502.*HTML/ });
  await failure(balancerSays(200, page), { code: 'balancer', retryable: true, message: /HTML.*portal/ });
  await failure(balancerSays(302, page), { code: 'balancer', retryable: true, message: /HTML.*portal/ });
  await failure(balancerSays(511, page), { code: 'balancer', retryable: true, message: /HTML.*portal/ });
  await failure(balancerSays(404, page), { code: 'balancer', retryable: false, message: /404.*HTML/ });
});

test('a body without a WebSocket endpoint is refused', async () => {
  const endpoints = ['5', '""', '"node"', '"http://127.0.0.1:1"'].map((json) => `{"endpoint":${json}}`);
  for (const body of ['null', '[]', '{}', ...endpoints]) {
    await failure(balancerSays(200, body), { code: 'balancer', retryable: false, message: /endpoint/ });
  }
});

test('an oversized body is refused without waiting for its end', async () => {
  const neverEnds = { lookup: (response) => (response.write(' '.repeat(70_000)), true) };
  await failure(neverEnds, { code: 'balancer', message: /too large/ });
});

test('a balancer that hangs up, at once or in mid-answer, is worth retrying', async () => {
  const atOnce = { lookup: (response) => Boolean(response.destroy()) };
  const midway = { lookup: (response) => response.write('{"endpoint":', () => response.destroy()) };
  for (const behaviour of [atOnce, midway]) {
    const { cause } = await failure(behaviour, { code: 'balancer', retryable: true });
    assert.instance(cause, Error);
  }
});

test('a silent balancer runs into the timeout', async () => {
  const clock = new SimulatedClock();
  const { server, session } = await scripted('flat', 'idle', { clock }, holdsLookups);
  const connecting = session.connect({ timeout: 700 });
  await server.until(() => server.lookups.length);
  clock.increment(700);
  await rejection(connecting, { code: 'timed_out', retryable: true, message: /balancer.*700 ms/ });
  await server.until(() => server.openLinks === 0);
});

test('HTTP 429 from the balancer or the node is a rate limit with its wait', async () => {
  const expected = { code: 'rate_limited', retryable: true, retryAfter: 30_000 };
  await failure(balancerSays(429, '', { 'retry-after': '30' }), expected);
  await failure(refusesUpgrade(429, 'Retry-After: 30'), expected);
});

test('a refused handshake names its status, and is worth retrying only with a server error', async () => {
  await failure(refusesUpgrade(503), { code: 'connection_lost', retryable: true, message: /503/ });
  await failure(refusesUpgrade(403), { code: 'connection_lost', retryable: false, message: /403/ });
});

test('a connect that failed can be tried again', async () => {
  const { server, session } = await scripted('flat', 'idle', {}, balancerSays(503, '{"error_code":100}'));
  await rejection(session.connect(), { balancerCode: 100 });
  server.behaviours = [];
  assert.is((await session.connect()).location, 'Oslo');
});

test('a second connect is refused, and leaves the first alone', async () => {
  const { server, session } = await scripted('flat', 'idle');
  const first = session.connect();
  await rejection(session.connect(), { code: 'invalid_state' });
  await first;
  await rejection(session.connect(), { code: 'invalid_state' });
  assert.equal([session.state, server.peers.length], ['awaitingInit', 1]);
});

test('a signal that is already aborted starts nothing, and one aborted later ends nothing', async () => {
  const { session } = await scripted('flat', 'idle');
  assert.is(await rejection(session.connect({ signal: AbortSignal.abort('no') })), 'no');
  assert.is(session.state, 'idle');
  const controller = new AbortController();
  await session.connect({ signal: controller.signal });
  controller.abort();
  await session.ping();
});

test.run();
