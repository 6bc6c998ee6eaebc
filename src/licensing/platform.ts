// The browser build replaces this module with ./web/platform.js.
export { platform } from './node/platform.js';
