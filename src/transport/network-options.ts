// The browser build replaces this module with ./web/network-options.js. Unlike the platform, it loads no sockets.
export { checkNetworkOptions } from './node/network-options.js';
