import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; require-trusted-types-for 'script'";
const PAGE = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Gate</title>
  <meta name="viewport" content="width=device-width"><link rel="stylesheet" href="/style.css">
  <main><h1>App</h1><button>Before</button>
  <blazeauth-gate level="pro"><button>Paid feature</button><dialog>Paid dialog</dialog></blazeauth-gate>
  </main><script src="/main.js"></script>`;

const SANDBOX = '<!doctype html><iframe sandbox="allow-scripts" src="/" height="600"></iframe>';

/** Serves a gate with a scripted licensing, under the strictest policy that lets a page run. */
export async function serveGate() {
  const entry = fileURLToPath(new URL('gate-page.js', import.meta.url));
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, write: false });
  const files = {
    '/': ['text/html', PAGE],
    '/main.js': ['text/javascript', outputFiles[0].text],
    '/style.css': ['text/css', ':root { color-scheme: light dark; background: Canvas }'],
  };
  const server = createServer(({ url }, response) => {
    const [type, body] = files[url!] ?? ['text/plain', ''];
    if (url === '/sandbox') return response.setHeader('Content-Type', 'text/html').end(SANDBOX);
    response.writeHead(200, { 'Content-Type': type, 'Content-Security-Policy': POLICY }).end(body);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${server.address().port}/`;
}

export const HOUR = 3_600_000;
export const PRO = { status: 'active', levels: ['pro'] };
export const PAUSED = { status: 'locked', reason: 'paused' };
export const ACCOUNT = { kind: 'account', id: 'first', name: 'ada@example.com' };
export const KEY_USER = { kind: 'key', id: 'second', name: 'D1VB' };
export const FREE = { status: 'active', user: ACCOUNT };
export const DEVICE = '7f3c9a52-41d8-4be0-9c6e-05a1d27b83f4';
export const LINKS = { 'buy-url': 'https://example.com/buy', 'support-url': 'mailto:help@example.com' };
export const problem = (kind: string) => ({ kind, message: 'For the developer.' });
export const REASONS = [
  'offline',
  'paused',
  'expired',
  'revoked',
  'otherDevice',
  'reset',
  'disconnected',
  'unavailable',
  'clock',
];

export function controlsOf(page) {
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  return {
    page,
    button,
    press: (name: string) => button(name).click(),
    fill: (label: string, text: string) =>
      page.getByLabel(label, { exact: true }).filter({ visible: true }).fill(text),
    shows: (text: string | RegExp) => page.getByText(text).filter({ visible: true }).waitFor(),
    set: (snapshot) => page.evaluate((snapshot) => licensing.set(snapshot), snapshot),
    accept: (methods: string) => page.evaluate((methods) => gate.setAttribute('sign-in', methods), methods),
    attributes: (given) =>
      page.evaluate((given) => Object.entries(given).forEach((pair) => gate.setAttribute(...pair)), given),
    calls: () =>
      page.evaluate(() =>
        licensing.calls.map(({ method, proof }) => [method, JSON.stringify(proof) ?? null]),
      ),
    focused: () =>
      page.evaluate(() => {
        let element = document.activeElement;
        while (element.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
        return element.name || element.textContent;
      }),
    refuse: (error) => page.evaluate((error) => licensing.calls.at(-1).reject(error), error),
    resolve: () => page.evaluate(() => licensing.calls.at(-1).resolve(licensing.getSnapshot())),
  };
}

type Controls = ReturnType<typeof controlsOf>;

async function submitKey({ set, fill, press }: Controls) {
  await set({ status: 'signedOut' });
  await fill('License key', 'PRO-7K2M-94QX-D1VB');
  await press('Activate');
}

async function openAccount({ set, accept }: Controls) {
  await accept('email login key');
  await set({ status: 'signedOut' });
}

async function warn({ set, button }: Controls, fields) {
  await set({ ...PRO, ...fields });
  await button('Dismiss').waitFor();
}

async function openSignUp({ set, attributes, press, fill }: Controls) {
  await attributes({ 'sign-in': 'email key', 'sign-up': '', ...LINKS });
  await set({ status: 'signedOut' });
  await press('Create an account');
  await fill('Email', 'ada@example.com');
  await fill('Password', 'example-password');
}

const refusedSignUp = (error) => async (controls: Controls) => {
  await openSignUp(controls);
  await controls.press('Create account');
  await controls.refuse(error);
};

const linked =
  (snapshot) =>
  async ({ set, attributes }: Controls) => {
    await attributes(LINKS);
    await set({ clientId: DEVICE, ...snapshot });
  };

const locked = (reason: string, user, fields = {}) => linked({ status: 'locked', reason, user, ...fields });

/** Puts the account panel in the gate's place. */
export const panel = (snapshot) => async (controls: Controls) => {
  await controls.page.evaluate(() => {
    const account = Object.assign(document.createElement('blazeauth-account'), { licensing });
    gate.replaceWith(account);
    globalThis.gate = account;
  });
  await linked(snapshot)(controls);
};

const IN_A_MONTH = { confirmedAt: Date.now(), expiresAt: Date.now() + 720 * HOUR };
const CUT_OFF = { confirmedAt: Date.now(), offlineUntil: Date.now() + 72 * HOUR };

/** How to reach everything that the two elements can show, from a fresh page. */
export const STATES: Record<string, (controls: Controls) => Promise<unknown>> = {
  checking: async () => {},
  key: ({ set }) => set({ status: 'signedOut' }),
  activating: submitKey,
  async wrongKey(controls) {
    await submitKey(controls);
    await controls.refuse({ statusName: 'LicenseNotFound' });
  },
  account: openAccount,
  async needsKey(controls) {
    await openAccount(controls);
    await controls.fill('Email or username', 'user@example.com');
    await controls.fill('Password', 'example-password');
    await controls.press('Sign in');
    await controls.refuse({ statusName: 'AppUserRequiresLicense' });
  },
  ...Object.fromEntries(REASONS.map((reason) => [reason, ({ set }) => set({ status: 'locked', reason })])),
  missingLevel: ({ set }) => set({ status: 'active', levels: ['basic'] }),
  async unchanged({ set, press, resolve }) {
    await set({ status: 'locked', reason: 'paused' });
    await press('Try again');
    await resolve();
  },
  async anotherKey({ set, press }) {
    await set({ status: 'locked', reason: 'expired' });
    await press('Use another key');
  },
  offlineEnding: (controls) =>
    warn(controls, { confirmedAt: Date.now() - 67 * HOUR, offlineUntil: Date.now() + 5 * HOUR }),
  licenseEnding: (controls) => warn(controls, { expiresAt: Date.now() + 50 * HOUR }),
  outageWarning: (controls) => warn(controls, { ...CUT_OFF, problem: problem('service') }),

  async everyWayIn({ set, attributes }) {
    await attributes({ 'sign-in': 'email key', 'sign-up': '', ...LINKS });
    await set({ status: 'signedOut' });
  },
  signUp: openSignUp,
  takenLogin: refusedSignUp({ statusName: 'AppUserAlreadyExists' }),
  signUpNeedsKey: refusedSignUp({ statusName: 'AppUserRequiresLicense' }),
  rateLimited: refusedSignUp({ code: 'rate_limited', retryAfter: 280_000 }),
  storage: linked({ status: 'signedOut', problem: problem('storage') }),
  unchecked: locked('offline', KEY_USER, { problem: problem('service') }),
  setup: locked('offline', KEY_USER, { problem: problem('setup') }),
  deviceId: locked('otherDevice', KEY_USER),
  noLicense: locked('expired', ACCOUNT),
  pausedAccount: locked('paused', ACCOUNT),
  accountRefused: locked('revoked', { ...ACCOUNT, name: 'someone.with.a.very.long.name@mail.example.com' }),
  accountLevel: linked(FREE),
  async usedKey(controls) {
    await linked(FREE)(controls);
    await controls.fill('License key', 'PRO-7K2M-94QX-D1VB');
    await controls.press('Add key');
    await controls.refuse({ statusName: 'LicenseAlreadyLinked' });
  },
  async standingBy({ page, set }) {
    await set({ status: 'signedOut' });
    await page.evaluate(() => {
      gate.after(Object.assign(document.createElement('blazeauth-gate'), { licensing }));
      globalThis.gate = gate.nextSibling;
    });
  },

  panelSignedOut: panel({ status: 'signedOut' }),
  panelFree: panel(FREE),
  panelPro: panel({ ...PRO, ...IN_A_MONTH, user: ACCOUNT, levels: ['pro', 'export'] }),
  panelKey: panel({ ...PRO, user: KEY_USER }),
  panelOffline: panel({ ...PRO, ...IN_A_MONTH, ...CUT_OFF, user: ACCOUNT, problem: problem('network') }),
  panelExpired: panel({ status: 'locked', reason: 'expired', user: KEY_USER, expiresAt: Date.now() - HOUR }),
  async panelRedeem(controls) {
    await panel(FREE)(controls);
    await controls.press('Add a key');
  },
};
