import { once } from 'node:events';
import * as assert from 'uvu/assert';
import { WebSocket } from 'ws';
import { charts } from '../../scripts/charts/charts.js';
import { startInspector, type InspectorOptions } from '../../src/inspector/index.js';
import { linkVerdictOf } from '../../src/inspector/page/model/link-verdict.js';
import { momentOf } from '../../src/inspector/page/model/moment.js';
import { Recording } from '../../src/inspector/page/model/recording.js';
import { Runs } from '../../src/inspector/page/model/runs.js';
import { verdictOf } from '../../src/inspector/page/model/verdict.js';
import { defer } from '../support/harness.js';

const descriptions = new Map(charts.map(({ id, root }) => [id, root.description]));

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
  /** The messages, once they satisfy `isEnough`. */
  const until = async (isEnough) => {
    while (!isEnough(messages)) await once(socket, 'message');
    return messages;
  };
  return { socket, read, until };
}

/** What the page would make of these messages. */
export function recordingOf(messages) {
  const recording = new Recording(descriptions);
  for (const message of messages) recording.add(message);
  return recording;
}

/** The same, application by application. */
export function runsOf(messages) {
  const runs = new Runs(descriptions);
  for (const message of messages) runs.add(message);
  return runs;
}

/** The headline at the end of a recording. */
export function verdictIn(recording: Recording, at = recording.steps.at(-1)?.at ?? 0) {
  return verdictOf(momentOf(recording, recording.owners.at(-1), Infinity, at));
}

/** The line under it, about the connection. */
export function connectionIn(recording: Recording, index = Infinity) {
  return linkVerdictOf(momentOf(recording, recording.owners.at(-1), index, 0));
}

/** An inspector, and ways to read the headline that its page would show now. */
export async function watching() {
  const { url, inspect } = await inspecting();
  const { read } = await viewerOf(url);
  async function says(tone: string, title: string) {
    const said = verdictIn(recordingOf(await read()));
    assert.equal([said.tone, said.title], [tone, title]);
    return said;
  }
  return { url, inspect, read, says };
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
