import type { Session } from '../../src/index.js';
import { startEmulator } from '../../src/emulator/index.js';
import { memoryStore, openLicensing } from '../../src/licensing/index.js';
import { reaches } from '../licensing/scene.js';
import { CLIENT_ID, defer, nextEvent, rejection } from '../support/harness.js';

const MARKER = 'MARKER';

/** The marker; a UUID, which is what the emulator's resume ids, signatures and tokens are; a signed URL. */
export const SECRET = /MARKER|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|signature=/i;

const apiKey = `${MARKER}-api-key`.padEnd(21, '0');
const license = `${MARKER}-license`;
const password = `${MARKER}-password`;

/** An emulator whose every secret holds the marker, and a tour that uses them all and fails in many ways. */
export async function secretTour(dialect: 'flat' | 'envelope') {
  const emulator = await startEmulator({
    dialect,
    rateLimit: false,
    apiKey,
    licenses: [{ key: license, levels: ['pro'] }, { key: `${license}-spare` }],
    accounts: [{ login: 'someone', password }],
    variables: { motd: `${MARKER}-variable` },
    files: { 'file.bin': `${MARKER}-bytes `.repeat(500) },
    chunkSize: 4000,
  });
  defer(() => emulator.close());
  const { faults, panel } = emulator;

  async function run(session: Session) {
    const recover = (cause: () => void) => Promise.all([nextEvent(session, 'reconnected'), cause()]);
    await session.connect();
    await rejection(session.initialize({ apiKey: apiKey.replace('0', '1'), clientId: CLIENT_ID }));
    await session.initialize({ apiKey, clientId: CLIENT_ID });
    await session.createAccount({ login: 'another', password });
    await rejection(session.authorizeByCredentials({ login: 'someone', password: `${password}-wrong` }));
    await session.authorizeByCredentials({ login: 'someone', password });
    await session.linkLicense(`${license}-spare`);
    await recover(() => faults.forgetSessions());
    await session.logout();
    await rejection(session.authorizeByLicense(`${license}-wrong`));
    await session.authorizeByLicense(license);
    await session.setPanelEventsSubscription(true);
    await session.getCurrentLicense();
    await session.getVariable('motd');
    await session.setSessionValue('theme', `${MARKER}-value`);
    await session.getSessionValue('theme');
    await recover(() => faults.drop());
    await session.download('file.bin');
    faults.file({ cutAt: 5000 });
    await session.download('file.bin');
    faults.file(dialect === 'flat' ? { httpStatus: 404 } : { omitChecksum: true });
    await session.download('file.bin').catch(() => {});
    faults.file({ corruptAt: 10 }, { times: 5 });
    await rejection(session.download('file.bin'));
    await rejection(session.getVariable('motd', { signal: AbortSignal.abort(password) }));
    await Promise.all([
      nextEvent(session, 'panel'),
      panel.sendEvent('AppVersionChanged', { version: license }),
    ]);
    await Promise.all([nextEvent(session, 'shutdown'), faults.close(4100, `${license} ${apiKey}`)]);
  }

  const options = {
    ...emulator.options,
    rateLimit: false,
    reconnect: { minDelay: 1, maxDelay: 20 },
  } as const;

  /** The same secrets, remembered across a restart, and then in a store and a cipher that quote them. */
  async function runLicensing(inspect) {
    const store = memoryStore();
    async function open(more = {}) {
      const identity = { appName: 'test-app', apiKey, clientId: CLIENT_ID };
      const licensing = await openLicensing({ ...options, ...identity, store, inspect, ...more });
      defer(() => licensing.actor.stop());
      return licensing;
    }
    const first = await open();
    for (const wrong of [
      `${license}-wrong`,
      `“${license}”`,
      license.repeat(100),
      { login: 'someone', password: `${password}-wrong` },
    ])
      await rejection(first.activate(wrong));
    await first.activate({ login: 'someone', password, license: `${license}-spare` });
    await first.activate(license);
    await (await first.session()).getVariable('motd');
    await first.close();
    const second = await open();
    faults.close(4100, `${license} ${apiKey}`);
    await reaches(second, { isOnline: false });
    await second.close();

    const quote = async (text) => {
      throw new Error(`Cannot handle ${text}`);
    };
    const stored = await store.load();
    for (const more of [
      { store: { load: async () => stored.slice(0, -10), save: quote } },
      { store: memoryStore(), cipher: { encrypt: quote, decrypt: quote } },
    ]) {
      const licensing = await open(more);
      await licensing.activate(license).catch(() => {});
      await licensing.close();
    }
  }

  return { emulator, options, run, runLicensing };
}
