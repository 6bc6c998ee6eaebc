// The browser build replaces this module with ./web/bytes.js.
export { fromBase64, sha256, toBase64 } from './node/bytes.js';
