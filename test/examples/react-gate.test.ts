import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import * as assert from 'uvu/assert';
import { sample } from '../../src/emulator/data/sample.js';
import { browserSuiteOf } from '../browser/browser-suite.js';
import { DIALECTS, defer } from '../support/harness.js';

const test = browserSuiteOf('the React license gate');

const UNLOCKED = 'Pro features unlocked';

/** Starts the example as a user does, and opens the address that it prints. */
async function openGate(dialect: string) {
  const server = spawn(process.execPath, ['examples/react-gate/serve.mjs', '--dialect', dialect], {
    cwd: new URL('../..', import.meta.url),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(server, 'exit');
  defer(() => server.kill() && exited);
  const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), exited]);
  const page = await test.visit(/http:\/\/127\.0\.0\.1:\d+\//.exec(line)![0]);

  const sockets = [];
  page.on('websocket', (socket) => sockets.push(socket));
  const press = (name: string) => page.getByRole('button', { name }).click();
  return {
    page,
    sockets,
    press,
    shows: (text: string | RegExp) => page.getByLabel('Your application').getByText(text).waitFor(),
    async enter(key: string) {
      await page.getByLabel('License key').fill(key);
      await press('Activate');
    },
  };
}

for (const dialect of DIALECTS) {
  test(`${dialect}: a key unlocks the feature, which downloads, outlives a cut link and locks on a pause`, async () => {
    const { page, sockets, enter, press, shows } = await openGate(dialect);
    await enter(sample.license);
    await shows(UNLOCKED);
    await shows('Hello from the emulator');
    assert.is(sockets.length, 1);

    const redial = page.waitForEvent('websocket');
    await press('Cut the link');
    await redial;
    await press('Download');
    await shows('Verified 300,000 bytes.');

    await press('Pause the license');
    await shows('The vendor has paused this license.');
    assert.is(await page.getByText(UNLOCKED).count(), 0);
    await press('Unpause it');
    await shows(UNLOCKED);

    await press('Disconnect the user');
    await shows(/4100/);
    assert.is(await page.getByText(UNLOCKED).count(), 0);
  });
}

test('a key that is malformed, expired or of another level stays locked, and a good one works afterwards', async () => {
  const { page, enter, press, shows } = await openGate('flat');
  await enter('abc');
  await shows(/6 to 64/);
  await enter(sample.expiredLicense);
  await shows('This license has run out.');
  assert.is(await page.getByLabel('License key').inputValue(), sample.expiredLicense);

  await enter(sample.spareLicense);
  await shows('This license does not include the pro features.');
  await press('Use another key');
  await enter(` ${sample.license} `);
  await shows(UNLOCKED);
});

test('a license that was paused during a reconnect is unlocked by checking again', async () => {
  const { enter, press, shows, page } = await openGate('flat');
  await enter(sample.license);
  await shows(UNLOCKED);
  await press('Pause the license');
  await shows('The vendor has paused this license.');
  const refused = page
    .waitForEvent('websocket')
    .then((socket) =>
      socket.waitForEvent('framereceived', ({ payload }) => payload.includes('"status":104')),
    );
  await Promise.all([refused, press('Cut the link')]);
  await Promise.all([page.waitForResponse(/unpause/), press('Unpause it')]);
  await press('Check again');
  await shows(UNLOCKED);
});

test.run();
