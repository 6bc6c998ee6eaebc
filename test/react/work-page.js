import { defineLicenseGate } from 'blazeauth-session/element';
import { Licensed, LicensingProvider, useLicensing, useVariable } from 'blazeauth-session/react';
import { StrictMode, createElement as h, useState } from 'react';
import { flushSync } from 'react-dom';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { fullScriptedLicensing, scriptedLicensing } from '../element/scripted-licensing.js';

const container = document.getElementById('root');
/** What the hook gave at each render, committed or not, and to whom. */
const seen = [];

function Editor() {
  const [text, setText] = useState('');
  const onChange = (event) => setText(event.target.value);
  return [h('textarea', { key: 1, name: 'notes', value: text, onChange }), h('dialog', { key: 2 })];
}

function Variable() {
  const [name, setName] = useState('motd');
  const state = useLicensing();
  const { value, error, isLoading, reload } = useVariable(name);
  Object.assign(globalThis, { setName, reload, state });
  seen.push(`${state.status} ${state.user?.id} ${name}: ${value}`);
  return h('output', null, isLoading ? 'loading' : (value ?? error?.code ?? 'nothing'));
}

const TREES = {
  kept: () => h(Licensed, { level: 'pro', keepMounted: true, fallback: h('p', null, 'Locked') }, h(Editor)),
  plain: () => h(Licensed, { level: 'pro' }, h(Editor)),
  gated: () => h('blazeauth-gate', { level: 'pro', licensing }, TREES.kept()),
  variable: () => h(Variable),
};

Object.assign(globalThis, {
  seen,
  defineLicenseGate,
  scriptedLicensing,
  mount(tree, isFull = true) {
    defineLicenseGate();
    globalThis.licensing = isFull ? fullScriptedLicensing() : scriptedLicensing();
    const app = h(StrictMode, null, h(LicensingProvider, { licensing }, TREES[tree]()));
    flushSync(() => createRoot(container).render(app));
  },
  hydrate: (props) => void hydrateRoot(container, h('blazeauth-gate', props, 'Paid')),
});
