import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as assert from 'uvu/assert';
import { ROUTES } from '../session/routes.js';
import { defer, suiteOf } from '../support/harness.js';
import {
  IDENTITY,
  LICENSE,
  LICENSE_FIELDS,
  answers,
  initializes,
  startScriptedServer,
} from '../support/scripted-server.js';

const test = suiteOf('exiting after a shutdown');

// An expiry gives the entitlement timers of its own.
const grantsADay = answers({ flat: 2 }, `${LICENSE_FIELDS},"time_left":86400`);

const CASES = {
  ...ROUTES,
  'held by the pacer': { ...ROUTES.authorized, rateLimit: { actions: 2, window: 3_600_000 } },
  'unheard by the server': { ...ROUTES.authorized, serve: (server) => server.peer.socket.pause() },
};

for (const [name, { state, stage, behaviours = [], minDelay = 1, rateLimit, serve }] of Object.entries(
  CASES,
)) {
  test(`a process whose session is ${name} exits by itself, in silence`, async () => {
    const server = await startScriptedServer('flat', ...behaviours, initializes, grantsADay);
    const options = { balancerUrl: server.balancerUrl, reconnect: { minDelay }, rateLimit };
    const plan = JSON.stringify({ options, identity: IDENTITY, license: LICENSE, stage, state });
    const child = spawn(process.execPath, ['test/hazards/exit-child.mjs', plan]);
    defer(() => child.kill());
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
    const closed = once(child, 'close');

    await Promise.race([once(child.stdout, 'data'), closed]);
    assert.is(output, 'staged\n');
    await serve?.(server);
    child.stdin.end();
    const [code] = await closed;
    assert.equal([output, code], ['staged\nclosed with 0 timers\n', 0]);
  });
}

test.run();
