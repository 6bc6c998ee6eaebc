import type { FeedMessage } from '../feed/feed-message.js';
import type { OpenedRecording } from '../recording/recording-file.js';
import { fill, find } from './element.js';
import { latestOf, momentOf, type Moment } from './model/moment.js';
import { Recording, type Step } from './model/recording.js';
import { recordingText } from './model/recording-text.js';
import { clockText, dateText } from './model/time-text.js';
import { verdictOf } from './model/verdict.js';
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

const stage = new Stage();
const recording = new Recording(new Map(stage.panels.map(({ id, description }) => [id, description])));
const timeline = new Timeline(travel);
const redraw = throttle(draw);
const chooser = find<HTMLSelectElement>('#sessions');

/** The keys of the owner and of the request that the reader chose. Until then the page follows the newest. */
const chosen: { owner?: string; request?: string } = {};
/** The moment on show, unless that is the present. */
let past: Moment | undefined;
/** The name of the file on show, if it is one. */
let fileName: string | undefined;
/** When the file or the feed ended, unless the feed is open. */
let endedAt: number | undefined = Date.now();

function offerOwners(): string | undefined {
  const { owners, actors } = recording;
  const owner = past?.owner ?? owners.find((key) => key === chosen.owner) ?? owners.at(-1);
  const labelOf = (key: string, index: number): string => {
    const actor = actors.get(key);
    return `${index + 1}: ${actor?.id ?? 'session'}${actor ? `, from ${clockText(actor.startedAt).slice(0, 8)}` : ''}`;
  };
  fill(chooser, ...owners.map((key, index) => new Option(labelOf(key, index), key)));
  if (chooser.value !== owner) chooser.value = owner ?? '';
  chooser.hidden = owners.length < 2;
  return owner;
}

function modeOf({ owner }: Moment): [mode: string, text: string] {
  if (past) return ['past', `Showing ${clockText(past.at)}`];
  if (fileName !== undefined) return ['file', `${fileName}, saved ${dateText(endedAt ?? 0)}`];
  if (endedAt !== undefined) return ['offline', 'The inspector is not running'];
  if (owner === undefined) return ['waiting', 'Waiting for an application'];
  return recording.actors.get(owner)?.steps.at(-1)?.isRunning ? ['live', 'Live'] : ['offline', 'Stopped'];
}

/** The charts that an owner has used at any time, so that stepping moves none. Those of the headline lead. */
function chartsOf({ owner }: Moment): string[] {
  const used = new Set([...recording.actors.values()].map((actor) => actor.owner === owner && actor.chart));
  const own = recording.actors.get(owner ?? '')?.chart;
  return [own ?? '', 'session', 'entitlement', ...stage.panels.map(({ id }) => id)].filter((id) =>
    used.has(id),
  );
}

function draw(): void {
  const owner = offerOwners();
  const moment = past ?? momentOf(recording, owner, Infinity, endedAt ?? Date.now());
  const verdict = verdictOf(moment);
  const selected =
    moment.lives.get('request')?.find(({ last }) => last.actor.key === chosen.request) ?? verdict.refused;
  showHeadline(moment, verdict);
  stage.suggest([verdict.chart ?? [], verdict.refused ? 'request' : [], chartsOf(moment)].flat());
  showCharts(stage, moment, selected ?? latestOf(moment, 'request'));
  showRequests(moment, selected);
  timeline.show(recording.steps, owner);
  const [mode, text] = modeOf(moment);
  document.body.dataset['mode'] = mode;
  fill(find('#mode'), text);
  fill(find('#live'), fileName === undefined ? 'Back to live' : 'Back to the end');
  find('#live').hidden = !past;
  find('#save').hidden = fileName !== undefined || recording.steps.length === 0;
}

function travel(step?: Step): void {
  past = step && momentOf(recording, offerOwners(), step.index, step.at);
  chosen.request = step?.actor.key;
  timeline.mark(step);
  draw();
}

function save(): void {
  const at = endedAt ?? Date.now();
  const href = URL.createObjectURL(new Blob([recordingText(recording, at)], { type: 'application/json' }));
  const download = `blazeauth-${new Date(at).toISOString().slice(0, 19).replaceAll(':', '-')}.json`;
  Object.assign(document.createElement('a'), { href, download }).click();
  URL.revokeObjectURL(href);
}

function listen(): void {
  const feed = new WebSocket(`ws://${location.host}/`);
  feed.addEventListener('open', () => {
    // The feed begins with its whole history, perhaps of another process.
    recording.clear();
    fileName = endedAt = undefined;
    travel();
  });
  feed.addEventListener('message', ({ data }) => {
    const message = JSON.parse(data) as FeedMessage | OpenedRecording;
    if (message.type === 'recording') {
      recording.load(message.file);
      [fileName, endedAt] = [message.name, message.file.endedAt];
    } else recording.add(message);
    redraw();
  });
  feed.addEventListener('close', () => {
    endedAt ??= Date.now();
    setTimeout(listen, REDIAL_DELAY);
  });
}

function onKey(event: KeyboardEvent): void {
  if (event.target === chooser || event.ctrlKey || event.metaKey || event.altKey) return;
  const panel = stage.panels[Number(event.key) - 1];
  if (panel) stage.toggle(panel.id);
  else if (event.key === 'Escape' && stage.isEnlarged) stage.toggle();
  else if (event.key === 'Escape') travel();
  else if (event.key === 'ArrowUp' || event.key === 'ArrowDown')
    timeline.move(event.key === 'ArrowUp' ? -1 : 1);
  else if (stage.isEnlarged && (event.key === 'ArrowLeft' || event.key === 'ArrowRight'))
    stage.pan(event.key === 'ArrowLeft' ? -1 : 1);
  else return;
  event.preventDefault();
}

chooser.addEventListener('change', () => {
  chosen.owner = chooser.value;
  travel();
});
find('#requests ul').addEventListener('click', ({ target }) => {
  const key = (target as Element).closest('li')?.dataset['actor'];
  chosen.request = key === chosen.request ? undefined : key;
  if (chosen.request) stage.choose('request');
  draw();
});
find('#live').addEventListener('click', () => travel());
find('#save').addEventListener('click', save);
addEventListener('keydown', onKey);
setInterval(redraw, TICK);
listen();
