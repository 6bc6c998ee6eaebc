import { runInNewContext } from 'node:vm';
import * as assert from 'uvu/assert';
import { createSession, openSession, sessionOf } from '../../src/index.js';
import { licenseKey } from '../../src/protocol/arguments.js';
import {
  DIALECTS,
  authorized,
  idle,
  initialized,
  nextEvent,
  rejection,
  suiteOf,
} from '../support/harness.js';

const test = suiteOf('what people paste and pass');

const PASTES = {
  'zero-width spaces': (key) => `\u200b${key}\u200b`,
  "Windows' direction marks": (key) => `\u202a${key}\u202c`,
  'isolates, among spaces and a line end': (key) => ` \u2066 ${key}\u00a0\u2069\r\n`,
  'a byte order mark and a NUL': (key) => `\ufeff${key}\0`,
  'places to break a line inside': (key) => `${key.slice(0, 3)}\u00ad${key.slice(3, 5)}\u200b${key.slice(5)}`,
};

const MANGLED = [
  [(key) => `“${key}”`, /holds smart quotes, perhaps from pasting/],
  [(key) => `"${key}"`, /holds quotes,/],
  [(key) => key.replace('-', '–'), /holds a dash that is not the plain hyphen,/],
  [(key) => key.replace('-', '\u2011'), /a dash/],
  [(key) => `‘${key.replace('-', '\u2212')}’`, /smart quotes and a dash/],
  [(key) => key.replace('-', '-\n'), /a space or a line break/],
  [(key) => key.replace('A', '\u0410'), /a character outside ASCII/],
] as const;

for (const dialect of DIALECTS) {
  for (const [name, paste] of Object.entries(PASTES)) {
    test(`${dialect}: keys work with ${name}`, async () => {
      const { emulator, session, identity } = await idle({ dialect });
      const license = paste(emulator.sample.license);
      await session.open({ ...identity, apiKey: paste(identity.apiKey), license });
      assert.ok(session.hasLevel('pro'));
    });
  }

  test(`${dialect}: the refusal of a mangled key names what is odd, and never the key`, async () => {
    const { emulator, session } = await initialized({ dialect });
    for (const [mangle, message] of MANGLED) {
      const refusal = session.authorizeByLicense(mangle(emulator.sample.license));
      assert.not.match((await rejection(refusal, { code: 'status', message })).message, 'LICENSE');
    }
    const plain = await rejection(session.authorizeByLicense('NO-SUCH-KEY'), { code: 'status' });
    assert.not.match(plain.message, 'pasting');
  });

  test(`${dialect}: so does the refusal of an API key`, async () => {
    const { session, identity } = await idle({ dialect });
    await rejection(session.open({ ...identity, apiKey: `“${identity.apiKey}”` }), {
      message: /smart quotes/,
    });
  });
}

test('a key in another script keeps the joiners that spell it', () => {
  assert.is(licenseKey('flat', '\u200fمی\u200cخواهم\u200f'), 'می\u200cخواهم');
});

const KINDS = [
  [undefined, 'undefined'],
  [null, 'null'],
  [Promise.resolve('secret-value'), 'a promise, so an await may be missing'],
  [runInNewContext('Promise.resolve()'), 'a promise, so an await may be missing'],
  [async () => 'secret-value', 'a function'],
  [Buffer.from('secret-value'), 'a Uint8Array'],
  [['secret-value'], 'an array'],
  [{ key: 'secret-value' }, 'an object'],
  [123_456_789, 'a number'],
] as const;

test('an apiKey or a clientId of the wrong kind is refused with the kind, and never the value', async () => {
  const { emulator, identity } = await idle();
  for (const field of ['apiKey', 'clientId']) {
    for (const [value, kind] of KINDS) {
      await rejection(openSession({ ...emulator.options, ...identity, [field]: value }), {
        code: 'invalid_argument',
        message: `${field} must be a string. It is ${kind}.`,
      });
    }
  }
  assert.equal(emulator.received, []);
});

test('options and other arguments say what came too', async () => {
  const { session } = await authorized();
  const refusals = [
    [() => createSession({ timeout: '500' }), /options.timeout must be .* It is a string/],
    [() => createSession({ limits: { maxQueuedRequests: NaN } }), /maxQueuedRequests .* It is NaN/],
    [() => createSession(Promise.resolve({})), /options .* a promise/],
    [() => createSession({ reconnect: Promise.resolve(false) }), /options.reconnect .* a promise/],
    [() => sessionOf(session), /a session actor. It is a session/],
    [() => session.getVariable('motd', { signal: new AbortController() }), /It is an AbortController/],
    [() => session.getVariable('motd', 500), /It is a number/],
    [() => session.createAccount(Promise.resolve({})), /a promise/],
    [() => session.setPanelEventsSubscription('true'), /It is a string/],
  ] as const;
  for (const [act, message] of refusals) {
    await rejection((async () => act())(), { code: 'invalid_argument', message });
  }
});

test('a call on a session that the vendor closed says why it closed', async () => {
  const { emulator, session } = await authorized();
  const closed = nextEvent(session, 'shutdown');
  emulator.panel.pauseApp();
  const { error } = await closed;
  for (const call of [() => session.ping(), () => session.logout(), () => session.download('update.bin')]) {
    await rejection(call(), { code: 'invalid_state', message: /closed because: .*paused/, cause: error });
  }
});

test("a listener's rejection is reported, even when its promise and its error are another realm's", async () => {
  const { emulator, session } = await authorized();
  session.on('panel', runInNewContext('async () => { throw new Error("from a frame"); }'));
  emulator.panel.pauseLicense(emulator.sample.license);
  assert.is((await nextEvent(session, 'error')).message, 'from a frame');
});

test.run();
