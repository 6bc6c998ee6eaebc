// What an application does, for any runtime. The emulator runs elsewhere, and acts on each line printed here.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import process from 'node:process';
import { openSession } from 'blazeauth-session';

const { options, file, checksum } = JSON.parse(process.argv[2]);
const session = await openSession(options);

/** Asks the emulator to act, and gives the event that follows. */
function after(action, event) {
  const heard = new Promise((resolve) => session.on(event, resolve));
  console.log(action);
  return heard;
}

assert.equal(session.hasLevel('pro'), true);
assert.equal(await session.getVariable('motd'), 'Hello from the emulator');
assert.ok((await session.ping()) >= 0);

const { resumed } = await after('cut', 'reconnected');
const bytes = await session.download(file);
assert.equal(createHash('sha256').update(bytes).digest('hex'), checksum);

const [, { status }] = await Promise.all([
  new Promise((resolve) => session.on('panel', resolve)),
  after('pause', 'entitlement'),
]);
assert.equal(status, 'paused');

await session.shutdown();
console.log(resumed ? 'resumed' : 'started over');
