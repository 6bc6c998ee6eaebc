import { once } from 'node:events';
import net from 'node:net';

interface Link {
  readonly ends: readonly [client: net.Socket, server: net.Socket];
  isSwallowing: boolean;
}

/** A TCP relay to a loopback port, which breaks links the way a network does: without a word. */
export async function startRelay(port: number) {
  const links = new Set<Link>();
  let swallowsNew = false;
  let fuse: { left: number; reset: boolean; blown: () => void } | undefined;

  function carry(link: Link, to: net.Socket, bytes: Buffer) {
    if (link.isSwallowing) return;
    if (!fuse || bytes.length <= fuse.left) {
      if (fuse) fuse.left -= bytes.length;
      return void to.write(bytes);
    }
    const { left, reset, blown } = fuse;
    fuse = undefined;
    link.isSwallowing = true;
    to.write(bytes.subarray(0, left), () => {
      for (const end of link.ends) {
        if (reset && !end.destroyed && !end.writableEnded) end.resetAndDestroy();
        else end.destroy();
      }
      blown();
    });
  }

  const server = net.createServer({ noDelay: true }, (client) => {
    const upstream = net.connect({ port, host: '127.0.0.1', noDelay: true });
    const link: Link = { ends: [client, upstream], isSwallowing: swallowsNew };
    links.add(link);
    for (const [from, to] of [link.ends, [upstream, client]]) {
      from.on('error', () => {}).on('data', (bytes) => carry(link, to, bytes));
      from.on('close', () => {
        if (!link.isSwallowing) to.end();
        if (to.closed) links.delete(link);
      });
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  function cut() {
    for (const { ends } of links) for (const end of ends) end.destroy();
  }

  return {
    /** The emulator's socket, by way of the relay. */
    endpoint: `ws://127.0.0.1:${(server.address() as net.AddressInfo).port}/ws`,
    cut,
    /** Lets this many more bytes pass, both ways counted, then breaks that link with a FIN or a reset. */
    cutAfter: (bytes: number, reset = false) =>
      new Promise<void>((blown) => (fuse = { left: bytes, reset, blown })),
    /** From now on nothing passes, close frames included. The function returned spares later links. */
    swallow() {
      swallowsNew = true;
      for (const link of links) link.isSwallowing = true;
      return () => void (swallowsNew = false);
    },
    /** Resolves once every client so far has left by itself. */
    async deserted() {
      const clients = [...links].map(({ ends }) => ends[0]).filter((client) => !client.closed);
      await Promise.all(clients.map((client) => new Promise((resolve) => client.once('close', resolve))));
    },
    async close() {
      cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
