import { defineLicenseGate } from 'blazeauth-session/element';
import { connectLicensing, serveLicensing } from 'blazeauth-session/licensing';
import { createElement } from 'react';
import { createRoot } from 'react-dom/client';
import { scriptedLicensing } from '../element/scripted-licensing.js';
import { App } from '../react/app.js';

Object.assign(globalThis, { connectLicensing, scriptedLicensing, serveLicensing });

/** Puts the gate and the React bindings on a licensing that runs in a worker. */
globalThis.mount = (source, options) => {
  const { port1, port2 } = new MessageChannel();
  globalThis.worker = new Worker(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })));
  worker.postMessage(options, [port2]);
  const licensing = connectLicensing(port1);
  defineLicenseGate(licensing);
  const app = createElement('blazeauth-gate', { level: 'pro' }, createElement(App, { licensing }));
  createRoot(document.getElementById('root')).render(app);
};
