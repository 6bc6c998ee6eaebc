// Jest's jsdom environment runs the CommonJS build in Node, but resolves packages as a browser would and hides
// some of Node's globals. So that build falls back on where each of those really is.
import { fileURLToPath } from 'node:url';

const HIDDEN_CLASSES = {
  TextDecoder: 'node:util',
  TextEncoder: 'node:util',
  ReadableStream: 'node:stream/web',
};

/** A stand-in that serves for `new`. It looks the class up only then, since Node loads streams on first use. */
const standIn = ([name, home]) =>
  `function ${name}(...args) { return new (globalThis.${name} ?? require('${home}').${name})(...args); }`;

/** A Rollup plugin. */
export const jsdomSupport = {
  name: 'jsdom-support',
  resolveId: (id) => (id === 'ws' ? fileURLToPath(new URL('ws-under-jsdom.mjs', import.meta.url)) : null),
  intro: ({ modules }) =>
    Object.entries(HIDDEN_CLASSES)
      .filter(([name]) => Object.values(modules).some(({ code }) => code?.includes(`new ${name}(`)))
      .map(standIn)
      .join('\n'),
};
