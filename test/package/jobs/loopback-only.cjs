// Preloaded where a sample runs, so that one which names a real host fails before anything is sent.
const dns = require('node:dns');
const { syncBuiltinESMExports } = require('node:module');
const { Socket } = require('node:net');

function check(host = 'localhost') {
  if (!['localhost', '127.0.0.1', '::1'].includes(host)) throw new Error(`${host} is not on loopback`);
}

const { lookup } = dns;
const { connect } = Socket.prototype;
dns.lookup = (host, ...rest) => (check(host), lookup(host, ...rest));
Socket.prototype.connect = function (...args) {
  const [first, second] = args.flat();
  check(first?.host ?? (typeof second === 'string' ? second : undefined));
  return connect.apply(this, args);
};
syncBuiltinESMExports();
