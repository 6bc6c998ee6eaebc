import {
  RECORDING_FORMAT,
  RECORDING_VERSION,
  type SavedActor,
  type SavedStep,
} from '../../recording/recording-file.js';
import type { Actor, Recording, Step } from './recording.js';

/** A URL's user, password and query, where a private endpoint may have a token. */
const URL_PARTS = /\b((?:wss?|https?):\/\/)(?:[^\s/]*@)?([^\s?#]*)\S*/gi;

function savedActor({ key, id, chart, owner, subject, startedAt }: Actor): SavedActor {
  return { key, id, chart, owner, subject, startedAt };
}

/** Our charts seal their secrets. An application's own chart, or the input that it gives ours, may hold any. */
function savedStep({ actor, at, states, tags, event, context, moves, isRunning }: Step): SavedStep {
  const data = actor.chart
    ? { event: { ...event, input: undefined }, context }
    : { event: { type: event.type } };
  return { actor: actor.key, at, states, tags, moves, isRunning, ...data };
}

function withBareUrls(_key: string, value: unknown): unknown {
  return typeof value === 'string' ? value.replace(URL_PARTS, '$1$2') : value;
}

/** The recording as a `RecordingFile`, with a line for each step so that its sender can read it over. */
export function recordingText({ actors, steps }: Recording, endedAt: number): string {
  const list = (items: readonly object[]): string =>
    `[${items.map((item) => `\n${JSON.stringify(item, withBareUrls)}`).join(',')}\n]`;
  const first = steps[0]?.index ?? Infinity;
  const before = [...actors.values()]
    .flatMap((actor) => actor.steps.filter(({ index }) => index < first))
    .sort((a, b) => a.index - b.index);
  return `{"format":"${RECORDING_FORMAT}","version":${RECORDING_VERSION},"endedAt":${endedAt},
"actors":${list([...actors.values()].map(savedActor))},
"before":${list(before.map(savedStep))},
"steps":${list(steps.map(savedStep))}}
`;
}
