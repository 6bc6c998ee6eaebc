// What an application's tests do, for Jest and for Vitest. `timers` is `jest` or `vi`.
const { createHash } = require('node:crypto');
const { mkdtempSync, rmSync } = require('node:fs');
const { pathToFileURL } = require('node:url');

module.exports = function define({ test, expect, afterEach, timers }, api) {
  const cleanUps = [];
  afterEach(async () => {
    while (cleanUps.length > 0) await cleanUps.pop()();
    timers.useRealTimers();
  });

  async function start(dialect, seed) {
    const emulator = await api.startEmulator({ dialect, ...seed });
    cleanUps.push(() => emulator.close());
    return { emulator, options: { ...emulator.options, apiKey: emulator.apiKey, clientId: 'test-device' } };
  }

  async function open(dialect, seed, extra) {
    const { emulator, options } = await start(dialect, seed);
    const session = await api.openSession({ ...options, license: emulator.sample.license, ...extra });
    cleanUps.push(() => session.shutdown({ timeout: 0 }));
    return { emulator, session };
  }

  const sha256 = (chunks) =>
    chunks.reduce((hash, chunk) => hash.update(chunk), createHash('sha256')).digest('hex');

  for (const dialect of ['flat', 'envelope']) {
    for (const faked of ['never', 'from the start', 'once the session is open']) {
      test(`${dialect}: calls, downloads and events, with timers faked ${faked}`, async () => {
        if (faked === 'from the start') timers.useFakeTimers();
        const { emulator, session } = await open(dialect);
        if (faked === 'once the session is open') timers.useFakeTimers();
        const { file, license } = emulator.sample;
        const { checksum } = emulator.file(file);

        const replies = await Promise.all([session.getVariable('motd'), session.ping()]);
        expect(replies[0]).toBe('Hello from the emulator');
        await expect(session.getVariable('missing')).rejects.toBeInstanceOf(api.BlazeauthError);
        expect(sha256([await session.download(file)])).toBe(checksum);
        const chunks = [];
        for await (const chunk of session.downloadStream(file)) chunks.push(chunk);
        expect(sha256(chunks)).toBe(checksum);
        const folder = mkdtempSync('saved-');
        cleanUps.push(() => rmSync(folder, { recursive: true }));
        expect((await api.downloadToFile(session, file, pathToFileURL(`${folder}/a.bin`))).checksum).toBe(
          checksum,
        );

        const askedInListener = new Promise((resolve) => session.on('panel', () => resolve(session.ping())));
        emulator.panel.pauseLicense(license);
        await askedInListener;
        expect(session.entitlement.status).toBe('paused');
      });
    }

    test(`${dialect}: fake time ends a call and a license at the very moment`, async () => {
      timers.useFakeTimers({ now: Date.UTC(2030, 0, 1) });
      const licenses = [{ key: 'ONE-MINUTE', levels: ['pro'], duration: 60_000 }];
      const { emulator, session } = await open(
        dialect,
        { licenses },
        { license: 'ONE-MINUTE', heartbeat: false },
      );
      emulator.faults.hold('getVariable');
      const call = session.getVariable('motd', { timeout: 5000 });
      timers.advanceTimersByTime(5000);
      await expect(call).rejects.toMatchObject({ code: 'timed_out' });
      emulator.faults.clear();
      timers.advanceTimersByTime(54_999);
      expect(session.hasLevel('pro')).toBe(true);
      timers.advanceTimersByTime(1);
      expect(session.hasLevel('pro')).toBe(false);
    });
  }

  test('a Buffer is bytes, to the emulator and to a plain socket', async () => {
    timers.useFakeTimers();
    const { emulator, session } = await open('flat', { files: { 'a.bin': Buffer.from('bytes') } });
    expect(Buffer.from(await session.download('a.bin')).toString()).toBe('bytes');
    const tls = { extraCa: Buffer.from(require('node:tls').rootCertificates[0]) };
    const socket = await api.connectSocket(emulator.endpoint, { tls });
    await socket.ping(Buffer.from('hello'));
    expect((await socket.read()).kind).toBe('pong');
    await socket.sendBinary(Buffer.from('bytes').buffer.slice(0, 1));
    socket.forceClose();
  });

  test('licensing activates, and follows a pause, under fake timers', async () => {
    timers.useFakeTimers();
    const { emulator, options } = await start('flat');
    const licensing = await api.openLicensing({ ...options, appName: 'test-app', store: api.memoryStore() });
    cleanUps.push(() => licensing.close());
    await licensing.activate(emulator.sample.license);
    expect(licensing.hasLevel('pro')).toBe(true);
    const locked = new Promise((resolve) => licensing.subscribe(({ reason }) => reason && resolve(reason)));
    emulator.panel.pauseLicense(emulator.sample.license);
    expect(await locked).toBe('paused');
  });

  for (const faked of [false, true]) {
    test(`a generated path runs, with ${faked ? 'fake' : 'real'} timers`, async () => {
      if (faked) timers.useFakeTimers();
      const check = (app, { isEntitled }) => expect(app.hasLevel('pro')).toBe(isEntitled);
      await api.licensingPaths().at(-1).run({ start: api.openLicensing, check });
      await api.lifecyclePaths().at(-1).run({ start: api.openSession, check });
    });
  }

  if (typeof document === 'undefined') return;

  test('the gate takes a key and shows its children', async () => {
    const { emulator, options } = await start('flat');
    const licensing = await api.openLicensing({ ...options, appName: 'test-app', store: api.memoryStore() });
    cleanUps.push(() => licensing.close());
    api.defineLicenseGate(licensing);
    document.body.innerHTML = '<blazeauth-gate level="pro">The paid part</blazeauth-gate>';
    cleanUps.push(() => document.body.replaceChildren());
    const { shadowRoot } = document.body.firstChild;
    const isShown = () => {
      const slot = shadowRoot.querySelector('slot:not([name])');
      return slot !== null && slot.closest('[hidden]') === null;
    };
    expect(isShown()).toBe(false);
    shadowRoot.querySelector('input[name=key]').value = emulator.sample.license;
    shadowRoot.querySelector('form').requestSubmit();
    await new Promise((resolve) => licensing.subscribe(({ status }) => status === 'active' && resolve()));
    expect(isShown()).toBe(true);
  });
};
