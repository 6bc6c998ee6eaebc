// What the CommonJS build gets when it imports `ws`. Jest's jsdom environment resolves packages as a browser would.
// Then `ws` gives a stub, and its export map hides the real file.

// Bundlers do not follow a `require` that is made at run time, so they see only the usual one below.
function loadRealFile() {
  const load = require('node:module').createRequire(__filename);
  return load(load.resolve('ws/package.json').replace(/package\.json$/, 'index.js'));
}

const usual = require('ws');
const ws = usual.Server ? usual : loadRealFile();

export default ws;
export const { WebSocket, WebSocketServer } = ws;
