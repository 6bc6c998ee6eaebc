import { connect, createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';

/** Passes on what `from` sends, in order, each piece `delay` ms after it was sent and not before `notBefore` + `delay`. */
function forward(from, to, delay, notBefore) {
  let line = Promise.resolve();
  function later(step) {
    const due = Math.max(performance.now(), notBefore) + delay;
    line = line.then(() => delay > 0 && setTimeout(Math.max(0, due - performance.now()))).then(step);
  }
  from.on('data', (bytes) => later(() => to.write(bytes)));
  from.on('close', () => later(() => to.destroy()));
  from.on('error', () => {});
}

/** A TCP relay that adds `roundTrip` ms to each round trip, including that of TCP's own handshake. */
export function slowRelay(port, roundTrip) {
  return createServer({ noDelay: true }, (client) => {
    const server = connect({ port, host: '127.0.0.1', noDelay: true });
    forward(client, server, roundTrip / 2, performance.now() + roundTrip);
    forward(server, client, roundTrip / 2, 0);
  });
}
