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
    response.writeHead(200, { 'Content-Type': type, 'Content-Security-Policy': POLICY }).end(body);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${server.address().port}/`;
}

export const HOUR = 3_600_000;
export const PRO = { status: 'active', levels: ['pro'] };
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
    fill: (label: string, text: string) => page.getByLabel(label, { exact: true }).fill(text),
    shows: (text: string | RegExp) => page.getByText(text).waitFor(),
    set: (snapshot) => page.evaluate((snapshot) => licensing.set(snapshot), snapshot),
    accept: (methods: string) => page.evaluate((methods) => gate.setAttribute('sign-in', methods), methods),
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

/** How to reach everything that the gate can show, from a fresh page. */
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
};
