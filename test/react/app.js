import { StrictMode, createElement as h } from 'react';
import { Licensed, LicensingProvider, useLicensing } from 'blazeauth-session/react';

/** Everything that was ever rendered, committed or not. */
export const rendered = new Set();

function Text({ children }) {
  rendered.add(children);
  return h('p', null, children);
}

function Status() {
  const { status, reason, hasLevel, activate, signOut } = useLicensing();
  Object.assign(globalThis, { activate, signOut });
  return h('output', null, [status, reason, hasLevel('pro') && 'pro'].filter(Boolean).join(' '));
}

export function App({ licensing }) {
  const text = (children) => h(Text, null, children);
  const provider = h(
    LicensingProvider,
    { licensing },
    h(Status),
    h(Licensed, { level: 'pro', fallback: text('Key form'), pending: text('Wait') }, text('Paid')),
    h(Licensed, null, text('Any license')),
  );
  return h(StrictMode, null, provider);
}
