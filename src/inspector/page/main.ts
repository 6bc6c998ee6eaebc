import type { FeedMessage } from '../feed/feed-message.js';
import type { OpenedRecording } from '../recording/recording-file.js';
import { fill, find } from './element.js';
import { moveFocus } from './list-rows.js';
import { belongsTo, momentOf, type Moment } from './model/moment.js';
import { Recording, type Step } from './model/recording.js';
import { recordingText } from './model/recording-text.js';
import { Runs, type Run } from './model/runs.js';
import { clockText, dateText } from './model/time-text.js';
import { verdictOf } from './model/verdict.js';
import { showActors } from './show-actors.js';
import { showCharts } from './show-charts.js';
import { showHeadline } from './show-headline.js';
import { showRequests } from './show-requests.js';
import { Stage } from './stage.js';
import { throttle } from './throttle.js';
import { Timeline } from './timeline.js';

// An inspector that is restarted on the same port is picked up about as soon as it listens.
const REDIAL_DELAY = 1000;
// Keeps the ages of states and requests running while no message comes.
const TICK = 200;

const stage = new Stage(draw);
const runs = new Runs(new Map([...stage.ours].map(([id, { description }]) => [id, description])));
const nothing = new Recording(new Map());
const timeline = new Timeline(travel);
const redraw = throttle(draw);
const chooser = find<HTMLSelectElement>('#sessions');
const inner = find<HTMLInputElement>('#inner');

/** The run on show. */
let run: Run | undefined;
/** The key of the actor that the reader selected. Each other chart shows its latest. */
let selectedKey: string | undefined;
/** The moment on show, unless that is the present. */
let past: Moment | undefined;
/** The name of the file on show, if it is one. */
let fileName: string | undefined;
/** When the file or the feed ended, unless the feed is open. */
let endedAt: number | undefined = Date.now();

function offerRuns(): void {
  const { all } = runs;
  if (!past) run = runs.follow(all);
  const labelOf = ({ name, startedAt, endedAt: end }: Run): string =>
    `${name}, from ${clockText(startedAt).slice(0, 8)}${end === undefined ? '' : ', ended'}`;
  fill(chooser, ...all.map((each) => new Option(labelOf(each), each.key)));
  if (chooser.value !== run?.key) chooser.value = run?.key ?? '';
  chooser.hidden = all.length === 0;
}

function modeOf({ lives }: Moment): [mode: string, text: string] {
  if (past) return ['past', `Showing ${clockText(past.at)}`];
  if (fileName !== undefined) return ['file', `${fileName}, saved ${dateText(endedAt ?? 0)}`];
  if (endedAt !== undefined) return ['stale', 'The inspector is not running'];
  if (!run) return ['waiting', 'Waiting for an application'];
  const isRunning = [...lives.values()].some((list) => list.some(({ last }) => last.isRunning));
  return isRunning ? ['live', 'Live'] : ['stopped', 'Stopped'];
}

function draw(): void {
  offerRuns();
  const { recording = nothing, key } = run ?? {};
  const moment = past ?? momentOf(recording, key, Infinity, endedAt ?? Date.now());
  const [mode, text] = modeOf(moment);
  const verdict = verdictOf(moment);
  const selected = [...moment.lives.values()].flat().find(({ last }) => last.actor.key === selectedKey);
  const request = selected?.last.actor.chart === 'request' ? selected : verdict.refused;
  const actors = [...recording.actors.values()].filter((actor) => belongsTo(actor, key));
  document.body.dataset['mode'] = mode;
  document.body.classList.toggle('with-inner', inner.checked);
  showHeadline(moment, verdict, mode === 'stale' && !!run);
  showCharts(stage, moment, { actors, selected: [selected, request], withInner: inner.checked }, draw);
  showActors(moment, inner.checked, selected);
  showRequests(moment, request);
  timeline.show(recording, key);
  fill(find('#mode'), text);
  fill(find('#live'), fileName === undefined ? 'Back to live' : 'Back to the end');
  find('#live').hidden = !past;
  find('#save').hidden = fileName !== undefined || !run;
}

function travel(step?: Step): void {
  past = step && run && momentOf(run.recording, run.key, step.index, step.at);
  selectedKey = step?.actor.key;
  timeline.mark(step);
  draw();
}

function select({ target }: Event): void {
  const key = (target as Element).closest('li')?.dataset['actor'];
  selectedKey = key === selectedKey ? undefined : key;
  const actor = run?.recording.actors.get(selectedKey ?? '');
  if (key !== undefined) stage.choose(actor && stage.panelOf(actor));
  draw();
}

function save(): void {
  const at = endedAt ?? Date.now();
  const text = recordingText(run?.recording ?? nothing, at);
  const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  const download = `blazeauth-${new Date(at).toISOString().slice(0, 19).replaceAll(':', '-')}.json`;
  Object.assign(document.createElement('a'), { href, download }).click();
  URL.revokeObjectURL(href);
}

function listen(): void {
  const feed = new WebSocket(`ws://${location.host}/`);
  feed.addEventListener('open', () => {
    runs.reset(Date.now());
    fileName = endedAt = undefined;
    travel();
  });
  feed.addEventListener('message', ({ data }) => {
    const message = JSON.parse(data) as FeedMessage | OpenedRecording;
    if (message.type === 'recording') {
      runs.load(message.file);
      [fileName, endedAt] = [message.name, message.file.endedAt];
    } else runs.add(message);
    redraw();
  });
  feed.addEventListener('close', () => {
    endedAt ??= Date.now();
    setTimeout(listen, REDIAL_DELAY);
  });
}

function onKey(event: KeyboardEvent): void {
  const { key, target } = event;
  if (target === chooser || event.ctrlKey || event.metaKey || event.altKey) return;
  // There the arrow keys scroll, as they do in any pane.
  if (key.startsWith('Arrow') && (target as Element).closest('details')) return;
  const panel = stage.tabs[Number(key) - 1];
  const by = key === 'ArrowUp' || key === 'ArrowLeft' ? -1 : 1;
  if (panel) stage.toggle(panel);
  else if (key === 'Escape' && stage.isEnlarged) stage.toggle();
  else if (key === 'Escape') travel();
  else if (key === 'ArrowUp' || key === 'ArrowDown') {
    if (!moveFocus(by)) timeline.move(by);
  } else if (stage.isEnlarged && (key === 'ArrowLeft' || key === 'ArrowRight')) stage.pan(by);
  else return;
  event.preventDefault();
}

chooser.addEventListener('change', () => {
  runs.choose(chooser.value);
  travel();
});
inner.addEventListener('change', () => {
  if (!inner.checked) stage.choose(undefined);
  draw();
  timeline.keepPlace();
});
find('#actors ul').addEventListener('click', select);
find('#requests ul').addEventListener('click', select);
find('#live').addEventListener('click', () => travel());
find('#save').addEventListener('click', save);
addEventListener('keydown', onKey);
setInterval(redraw, TICK);
listen();
