import { on, once } from 'node:events';
import { get } from 'node:http';
import * as assert from 'uvu/assert';
import WebSocket from 'ws';
import { sample } from '../../src/emulator/data/sample.js';
import { DIALECTS, defer, rejection, suiteOf } from '../support/harness.js';
import { run } from './command.js';
import { runningEmulator } from './running-emulator.js';

const test = suiteOf("the panel's server");

/** The socket that the page opens. */
async function dial(panelUrl: string, options: object = { origin: new URL(panelUrl).origin }) {
  const socket = new WebSocket(panelUrl.replace('http', 'ws'), options);
  const messages = on(socket, 'message');
  await once(socket, 'open');
  defer(() => socket.terminate());
  async function until(isWanted) {
    for (;;) {
      const message = JSON.parse((await messages.next()).value[0]);
      if (isWanted(message)) return message;
    }
  }
  function command(action: string, values = {}) {
    socket.send(JSON.stringify({ id: 1, action, values }));
    return until(({ id }) => id === 1);
  }
  return { socket, until, command };
}

test('only its own page gets the socket, and only its own address gets the page', async () => {
  const { panelUrl, balancerUrl } = (await runningEmulator()).printed;
  const { port } = new URL(panelUrl);
  const foreign = `other.test:${port}`;
  for (const options of [
    {},
    { origin: 'null' },
    { origin: 'https://other.test' },
    { origin: new URL(balancerUrl).origin },
    { origin: `http://${foreign}`, headers: { host: foreign } },
  ])
    await rejection(dial(panelUrl, options), { message: /403/ });
  await dial(panelUrl, { origin: `http://localhost:${port}`, headers: { host: `localhost:${port}` } });

  const [refused] = await once(get(panelUrl, { headers: { host: foreign } }), 'response');
  assert.is(refused.resume().statusCode, 403);
  const { headers } = await fetch(panelUrl);
  assert.match(headers.get('content-security-policy')!, "frame-ancestors 'none'");
  assert.is(headers.get('access-control-allow-origin'), null);
});

test('a bad command is refused, and the emulator goes on', async () => {
  const { printed, act } = await runningEmulator();
  const { socket, command } = await dial(printed.panelUrl);
  assert.match((await command('constructor')).error, 'There is no action');
  assert.match((await command('pause')).error, 'pause needs its key');
  assert.match((await command('event', { event: 'Misspelt' })).error, 'Misspelt');
  assert.match((await command('add-license', { key: 'NEW-KEY', status: 'odd' })).error, 'status must be');
  socket.send('{"id":2,"action":"pause","values":{"key":7}}');
  assert.is((await once(socket, 'close'))[0], 1007);
  assert.is((await act('list')).licenses.length, 5);
});

for (const dialect of DIALECTS) {
  test(`${dialect}: each switch makes its trouble until it is turned off`, async () => {
    const { act, open } = await runningEmulator('--dialect', dialect);
    const signIn = () => open({ license: sample.license });
    const session = await signIn();
    for (const [name, error] of [
      ['full-quota', { statusName: 'AppSessionsQuotaExceeded' }],
      ['rate-limit', dialect === 'flat' ? { code: 'rate_limited' } : { statusName: 'RateLimited' }],
      ['outage', { message: /502/ }],
    ]) {
      await act(`${name} on`);
      await act(`${name} on`);
      await rejection(signIn(), error);
      if (name === 'full-quota') await session.getVariable('motd');
      else await rejection(session.getVariable('motd'));
      await act(`${name} off`);
      assert.is((await signIn()).entitlement.status, 'valid');
    }
  });

  test(`${dialect}: requests are shown with their secrets masked`, async () => {
    const { printed, open } = await runningEmulator('--dialect', dialect);
    const session = await open();
    await session.createAccount({ login: 'new-user', password: 'SECRET', license: sample.license });
    await session.setSessionValue('token', 'SECRET');
    const { view } = await (await dial(printed.panelUrl)).until((message) => message.view);
    const fieldsOf = (name) => Object.fromEntries(view.requests.find(({ what }) => what === name).fields);
    const { login, password, license } = fieldsOf('createAccount');
    assert.equal([login, password, license], ['new-user', '••••', '••••ENSE']);
    assert.not.match(JSON.stringify(view), 'SECRET');
    assert.not.match(JSON.stringify(view.requests), printed.apiKey);
  });
}

test('a page gets only the parts that have changed', async () => {
  const { printed, act } = await runningEmulator();
  const { until } = await dial(printed.panelUrl);
  await until(({ view }) => view.licenses);
  await act('set-variable motd changed');
  assert.equal(Object.keys((await until(() => true)).view), ['variables']);
});

test('a panel port that is taken exits 2', async () => {
  const { port } = new URL((await runningEmulator()).printed.panelUrl);
  const { code, stderr } = await run(['emulate', '--panel-port', port]);
  assert.is(code, 2);
  assert.match(stderr, /EADDRINUSE.*--panel-port/);
});

test.run();
