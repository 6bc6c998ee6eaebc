// Uses one part of the package in the way that it is told, and prints how each attempt ended.
import { MessageChannel } from 'node:worker_threads';
import { openSession } from '../../src/index.js';
import { createLicensing, memoryStore, serveLicensing } from '../../src/licensing/index.js';
import { connectSocket } from '../../src/socket/index.js';

const { use, options, attempts } = JSON.parse(process.argv[2]);
const { license, ...common } = options;
const newLicensing = () => createLicensing({ ...common, appName: 'test-app', store: memoryStore() });

const USES = {
  async session() {
    const session = await openSession(options);
    await session.shutdown().catch(() => {});
  },
  async licensing() {
    const licensing = newLicensing();
    await licensing.activate(license).finally(() => licensing.close());
  },
  async socket() {
    const socket = await connectSocket(options.endpoint);
    await socket.sendText('{"type":2,"id":1}');
    for await (const { data } of socket) if (data === 'done') break;
    socket.forceClose();
  },
  /** The far side is a window, which may post anything. */
  async bridge() {
    const { port1, port2 } = new MessageChannel();
    serveLicensing(newLicensing(), port1);
    const proof = new Uint8Array(15 * 2 ** 20);
    port2.postMessage({
      protocol: 'blazeauth-licensing/1',
      type: 'call',
      id: 'a',
      method: 'activate',
      proof,
    });
    await new Promise((resolve, reject) => {
      port2.on('message', ({ type, error }) => type === 'settled' && (error ? reject(error) : resolve(type)));
    }).finally(() => port2.close());
  },
};

for (let attempt = 0; attempt < attempts; attempt++) {
  console.log(
    await USES[use]().then(
      () => 'read',
      (error) => error.code,
    ),
  );
}
