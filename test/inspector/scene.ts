import { once } from 'node:events';
import { WebSocket } from 'ws';
import { startInspector, type InspectorOptions } from '../../src/inspector/index.js';
import { defer } from '../support/harness.js';

/** An inspector that closes when the test ends. */
export async function inspecting(options?: InspectorOptions) {
  const inspector = await startInspector(options);
  defer(inspector.close);
  return inspector;
}

/** A bare client of the feed, and the messages that it has had. */
export async function viewerOf(url: string) {
  const socket = new WebSocket(url);
  defer(() => socket.terminate());
  const messages = [];
  socket.on('message', (data) => messages.push(JSON.parse(String(data))));
  await once(socket, 'open');
  /** Everything sent so far, since a pong cannot overtake it. */
  const read = async () => {
    socket.ping();
    await once(socket, 'pong');
    return messages;
  };
  return { socket, read };
}

/** The state in which these messages leave each running actor, by its id. */
export function standing(messages) {
  const actors = new Map();
  for (const { type, sessionId, id, state } of messages) {
    if (type === 'service.register') actors.set(sessionId, [id]);
    if (!actors.has(sessionId)) throw new Error(`${type} came for an actor that is not registered`);
    if (state) actors.get(sessionId)[1] = JSON.parse(state).value;
    if (type === 'service.stop') actors.delete(sessionId);
  }
  return Object.fromEntries(actors.values());
}
