import * as v from 'valibot';
import { checked } from '../../base/checked.js';
import { invalidArgument } from '../../base/invalid-argument.js';
import { plain } from '../plain.js';
import { RECORDING_FORMAT, RECORDING_VERSION, type RecordingFile } from './recording-file.js';
import { event, moves, name, time } from '../schemas.js';

const SAVE_ONE = 'Make one with "Save recording" on the inspector\'s page';

function fileSchema(): v.GenericSchema<unknown, RecordingFile> {
  const optional = v.optional(name);
  const steps = v.array(
    v.object({
      actor: name,
      at: time,
      states: v.array(v.string()),
      tags: v.array(name),
      // `plain` leaves out what is too large or too deep to show, as it does for a running application.
      event: v.pipe(
        event,
        v.transform((whole) => (plain(whole) ? whole : { type: whole.type })),
      ),
      context: v.optional(v.pipe(v.unknown(), v.transform(plain))),
      moves,
      isRunning: v.boolean(),
    }),
  );
  return v.object({
    format: v.literal(RECORDING_FORMAT),
    version: v.picklist([1, RECORDING_VERSION]),
    endedAt: time,
    // The page says so if it cannot draw one, and shows the rest.
    machines: v.optional(v.array(v.looseObject({ id: name, description: v.optional(v.string()) }))),
    actors: v.array(
      v.object({
        key: name,
        id: name,
        parent: optional,
        machine: v.optional(v.number()),
        appName: v.optional(v.string()),
        chart: optional,
        owner: optional,
        subject: v.optional(v.string()),
        startedAt: time,
      }),
    ),
    before: steps,
    steps,
  });
}

/** Checks the text of a saved recording. An error names the file and the cause, and quotes nothing of it. */
export function parseRecording(text: string, path: string): RecordingFile {
  const refusal = (problem: string): Error => invalidArgument(`Cannot open ${path}: ${problem}.`);
  if (text.trim() === '') throw refusal(`it is empty. ${SAVE_ONE}`);
  let json: { format?: unknown; version?: unknown } | null = null;
  try {
    json = JSON.parse(text);
  } catch {
    if (text.includes(RECORDING_FORMAT)) {
      throw refusal(
        'the recording was cut short or edited, and is no longer JSON. Ask for the file as it was saved',
      );
    }
  }
  if (json?.format !== RECORDING_FORMAT) throw refusal(`it is not a recording. ${SAVE_ONE}`);
  if (Number.isInteger(json.version) && Number(json.version) > RECORDING_VERSION) {
    throw refusal(
      `it is a recording of version ${json.version}, and this release reads up to version ${RECORDING_VERSION}. Update blazeauth-session`,
    );
  }
  const file = checked(fileSchema(), json, `Cannot open ${path}: it is damaged, as recording`);
  const keys = new Set(file.actors.map(({ key }) => key));
  if (keys.size < file.actors.length) throw refusal('it is damaged, as it lists an actor twice');
  if (![...file.before, ...file.steps].every(({ actor }) => keys.has(actor))) {
    throw refusal('it is damaged, as a step names an actor that it does not list');
  }
  return file;
}
