import { createLicensing } from 'blazeauth-session/licensing';
import { createElement } from 'react';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { App, rendered } from './app.js';

const container = document.getElementById('root');
let root;

Object.assign(globalThis, {
  rendered,
  createLicensing,
  render: (licensing) => (root ??= createRoot(container)).render(createElement(App, { licensing })),
  unmount: () => (root = root.unmount()),
  hydrate(html, licensing) {
    container.innerHTML = html;
    root = hydrateRoot(container, createElement(App, { licensing }));
  },
});
