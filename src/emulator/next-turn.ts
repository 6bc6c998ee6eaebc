import { MessageChannel } from 'node:worker_threads';

/** Waits for a turn of the event loop. `setImmediate` would do, but fake timers hold it back and jsdom lacks it. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.once('message', () => resolve(port1.close()));
    port2.postMessage(null);
  });
}
