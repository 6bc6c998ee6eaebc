// Jest's jsdom environment runs the CommonJS build in Node, but resolves packages as a browser would and hides
// some of Node's globals. So that build falls back on where each of those really is.

const HIDDEN_GLOBALS = {
  TextDecoder: 'node:util',
  TextEncoder: 'node:util',
  ReadableStream: 'node:stream/web',
};

// Under the `browser` condition `ws` gives a stub, and its export map hides the real file. Bundlers do not follow
// a `require` that is made at run time, so they see only the first.
const REAL_WS = `((ws) => {
  if (ws.Server) return ws;
  const load = require('node:module').createRequire(__filename);
  return load(load.resolve('ws/package.json').replace(/package\\.json$/, 'index.js'));
})(require('ws'))`;

// The AbortSignal of Jest 29's jsdom lacks the method.
const THROW_IF_ABORTED = '((signal) => { if (signal?.aborted) throw signal.reason; })';

/** A Rollup output plugin. */
export const jsdomSupport = {
  name: 'jsdom-support',
  renderChunk: (code) =>
    code
      .replaceAll("require('ws')", () => REAL_WS)
      .replace(/([\w$#.?]*[\w$])\??\.throwIfAborted\(\)/g, `${THROW_IF_ABORTED}($1)`)
      .replace(
        new RegExp(`\\bnew (${Object.keys(HIDDEN_GLOBALS).join('|')})\\b`, 'g'),
        (_all, name) => `new (globalThis.${name} ?? require('${HIDDEN_GLOBALS[name]}').${name})`,
      ),
};
