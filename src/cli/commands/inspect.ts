import { basename } from 'node:path';
import { invalidArgument } from '../../base/invalid-argument.js';
import { untilAborted } from '../../base/until-aborted.js';
import type { Visit } from '../../inspector/server/intake.js';
import { isOrigin } from '../../inspector/server/is-welcome.js';
import { parseRecording } from '../../inspector/recording/parse-recording.js';
import type { OpenedRecording } from '../../inspector/recording/recording-file.js';
import { serveInspector } from '../../inspector/server/serve-inspector.js';
import { readTextFile } from '../../node/read-text-file.js';
import type { Context } from '../context.js';
import { openBrowser } from '../open-browser.js';
import type { Line, Output } from '../output/output.js';

interface InspectOptions {
  readonly port?: number;
  readonly appOrigin?: readonly string[];
}

// An application has the address in its code, and must find the inspector there after a restart.
const DEFAULT_PORT = 8900;
// Bounds what a page can make us remember by dialling from ever new origins.
const MAX_COMPLAINTS = 100;

function sentenceOf({ type, origin }: Visit): string {
  const who = origin === undefined ? 'A program' : `A page from ${origin}`;
  if (type === 'connected' || type === 'left') return `${who} ${type}.`;
  if (type === 'invalid') return `${who} sent something that connectInspector does not, and was cut off.`;
  if (origin === undefined) return `${who} was refused. It must dial 127.0.0.1 or localhost.`;
  if (isOrigin(origin)) return `${who} was refused. If it is yours, add --app-origin ${origin}`;
  return 'A page with no origin of its own, such as a file, was refused. Serve it from localhost.';
}

/** `connectInspector` is silent, so this is where a developer learns why nothing shows. */
function visitLog({ err }: Output): (visit: Visit) => void {
  const complaints = new Set<string>();
  return (visit) => {
    const sentence = sentenceOf(visit);
    // It dials again every few seconds.
    if (visit.type === 'refused') {
      if (complaints.has(sentence) || complaints.size >= MAX_COMPLAINTS) return;
      complaints.add(sentence);
    }
    err.line(sentence);
  };
}

async function openRecording(path: string): Promise<OpenedRecording> {
  return { type: 'recording', name: basename(path), file: parseRecording(await readTextFile(path), path) };
}

function instructions(url: string): Line[] {
  return [
    [],
    ['In your app:'],
    ['  ', ['cyan', "import { connectInspector } from 'blazeauth-session/inspect';"]],
    ['  ', ['cyan', `const { inspect } = connectInspector('${url}');`]],
    ['and give inspect as an option to openLicensing or openSession.'],
    [],
  ];
}

/** Serves the inspector's page until Ctrl-C: for applications that connect to it, or for a saved recording. */
export async function inspect(
  { output, signal }: Context,
  path: string | undefined,
  { port, appOrigin: appOrigins = [] }: InspectOptions,
): Promise<number> {
  if (!appOrigins.every(isOrigin)) {
    throw invalidArgument('--app-origin must be an origin with no path, such as https://app.example.com.');
  }
  const recording = path === undefined ? undefined : await untilAborted(signal, openRecording(path));
  const log = visitLog(output);
  const { url, close } = await serveInspector({
    port: port ?? (recording ? 0 : DEFAULT_PORT),
    appOrigins,
    recording,
    onVisit: (visit) => signal.aborted || log(visit),
  });
  try {
    const steps = recording?.file.steps.length;
    output.result(
      { ok: true, url, steps },
      [
        ['bold', recording ? `The recording, of ${steps} steps, is` : 'The inspector is'],
        ' at ',
        ['cyan', url],
      ],
      ...(recording ? [] : instructions(url)),
    );
    output.err.line('Ctrl-C stops.');
    if (output.err.isLive) openBrowser(url);
    return await untilAborted<never>(signal);
  } finally {
    await close();
  }
}
