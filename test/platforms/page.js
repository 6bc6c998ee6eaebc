// What an application does in a page. The server of the page hands out the setting, and acts on the emulator.
import { openSession } from 'blazeauth-session';
import { defineLicenseGate } from 'blazeauth-session/element';
import { createLicensing } from 'blazeauth-session/licensing';

const setting = fetch('/setting').then((response) => response.json());
const complaints = [];
addEventListener('error', ({ message }) => complaints.push(message));
addEventListener('unhandledrejection', ({ reason }) => complaints.push(String(reason)));

async function sha256(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

async function mainJob() {
  const { options, file } = await setting;
  const session = await openSession({ ...options, timeout: 60_000 });
  const after = (action, event) =>
    new Promise((resolve, reject) => {
      session.on(event, resolve);
      fetch(`/act/${action}`).catch(reject);
    });
  const report = {
    hasLevel: session.hasLevel('pro'),
    motd: await session.getVariable('motd'),
    refusal: await session.getVariable('missing').catch((error) => error.code),
    hasPinged: (await session.ping()) >= 0,
    resumed: (await after('cut', 'reconnected')).resumed,
    downloaded: await sha256(await session.download(file)),
    streamed: await sha256(await new Response(session.downloadStream(file)).arrayBuffer()),
    status: (await after('pause', 'entitlement')).status,
  };
  await session.shutdown({ timeout: 60_000 });
  return report;
}

async function showGate() {
  const { license: _key, clientId: _id, ...options } = (await setting).options;
  document.body.innerHTML = '<blazeauth-gate level="pro"><h1>The paid part</h1></blazeauth-gate>';
  defineLicenseGate(createLicensing({ ...options, appName: 'test-app', timeout: 60_000 }));
}

/** Waits until the gate shows this part, or with `paid` its children, and gives the text there. */
async function seen(part) {
  for (;;) {
    const gate = document.querySelector('blazeauth-gate');
    const element = part === 'paid' ? gate.firstChild : gate.shadowRoot?.querySelector(`[part~=${part}]`);
    if (element?.getClientRects().length && element.textContent) return element.textContent;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

const isPaidPartShown = () => document.querySelector('h1').getClientRects().length > 0;

function selectKeyField() {
  const input = document.querySelector('blazeauth-gate').shadowRoot.querySelector('input[name=key]');
  input.focus();
  input.select();
}

globalThis.app = { complaints, mainJob, showGate, seen, isPaidPartShown, selectKeyField };
