import { RECORDING_FORMAT, RECORDING_VERSION, type SavedStep } from '../../recording/recording-file.js';
import { eventOf } from './facts.js';
import { THREW, type Recording, type Step } from './recording.js';

/** A URL's user, password and query, where a private endpoint may have a token. */
const URL_PARTS = /\b((?:wss?|https?):\/\/)(?:[^\s/]*@)?([^\s?#]*)\S*/gi;

/** Where our charts' contexts hold what the application chose, or who the user is. */
const PRIVATE_KEYS = ['ref', 'user', 'lastUser', 'clientId', 'device'];

/**
 * Our charts seal their secrets. An application's own chart may hold any, and so may whatever it sends to ours,
 * so an event keeps only what the page tells of it.
 */
function savedStep({ actor, at, states, tags, event, context, moves, isRunning }: Step): SavedStep {
  const { type } = event;
  const step = { actor: actor.key, at, states, tags, moves, isRunning, event: { type } };
  if (!actor.chart) return step;
  const { name, error } = type === THREW ? eventOf(undefined) : eventOf({ event });
  const bare = JSON.stringify(context ?? null, (key, value) =>
    PRIVATE_KEYS.includes(key) ? undefined : value,
  );
  const told = { type, name: type === 'server.panel' ? name : undefined, error };
  return { ...step, event: told, context: JSON.parse(bare) };
}

function withBareUrls(_key: string, value: unknown): unknown {
  return typeof value === 'string' ? value.replace(URL_PARTS, '$1$2') : value;
}

/** The recording as a `RecordingFile`, with a line for each step so that its sender can read it over. */
export function recordingText(recording: Recording, endedAt: number): string {
  const list = (items: readonly object[]): string =>
    `[${items.map((item) => `\n${JSON.stringify(item, withBareUrls)}`).join(',')}\n]`;
  const actors = [...recording.actors.values()];
  const machines = [...new Set(actors.map(({ machine }) => machine))];
  const before = actors
    .flatMap(({ steps }) => steps.filter(({ isExcerpt }) => isExcerpt))
    .sort((a, b) => a.index - b.index);
  return `{"format":"${RECORDING_FORMAT}","version":${RECORDING_VERSION},"endedAt":${endedAt},
"machines":${list(machines)},
"actors":${list(actors.map((actor) => ({ ...actor, machine: machines.indexOf(actor.machine), steps: undefined })))},
"before":${list(before.map(savedStep))},
"steps":${list(recording.steps.map(savedStep))}}
`;
}
