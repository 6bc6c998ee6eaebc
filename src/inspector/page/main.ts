import type { FeedMessage } from '../feed-message.js';
import { fill, find } from './element.js';
import { momentOf, type Moment } from './moment.js';
import { Recording, type Step } from './recording.js';
import { descriptions, showCharts } from './show-charts.js';
import { showHeadline } from './show-headline.js';
import { showRequests } from './show-requests.js';
import { clockText } from './time-text.js';
import { Timeline } from './timeline.js';

// An application that is restarted on the same port is picked up about as soon as it listens.
const REDIAL_DELAY = 1000;
// Keeps the ages of states and requests running while no message comes.
const TICK = 200;

const recording = new Recording(descriptions);
const timeline = new Timeline(travel);
const chooser = find<HTMLSelectElement>('#sessions');

/** The session that the reader chose. Until then the page follows the newest. */
let chosen: string | undefined;
/** The moment on show, unless that is the present. */
let past: Moment | undefined;
/** When the feed was last open, while it is not. */
let endedAt: number | undefined = Date.now();
let frame: number | undefined;

function offerSessions(): string | undefined {
  const { sessions } = recording;
  const session = past?.session ?? (chosen && sessions.includes(chosen) ? chosen : sessions.at(-1));
  fill(
    chooser,
    ...sessions.map((id) => new Option(`${recording.actors.get(id)?.id ?? 'session'} (${id})`, id)),
  );
  if (chooser.value !== session) chooser.value = session ?? '';
  chooser.hidden = sessions.length < 2;
  return session;
}

function draw(): void {
  frame = undefined;
  const session = offerSessions();
  const moment = past ?? momentOf(recording, session, Infinity, endedAt ?? Date.now());
  showHeadline(moment);
  showCharts(moment);
  showRequests(moment);
  timeline.show(recording.steps, session);
  const [mode, text] = past
    ? ['past', `Showing ${clockText(past.at)}`]
    : endedAt
      ? ['offline', 'The application is not running']
      : ['live', 'Live'];
  document.body.dataset['mode'] = mode;
  fill(find('#mode'), text);
  find('#live').hidden = !past;
}

function redraw(): void {
  frame ??= requestAnimationFrame(draw);
}

function travel(step?: Step): void {
  past = step && momentOf(recording, offerSessions(), step.index, step.at);
  timeline.mark(step);
  draw();
}

function listen(): void {
  const feed = new WebSocket(`ws://${location.host}/`);
  feed.addEventListener('open', () => {
    // The feed begins with its whole history, perhaps of another process.
    recording.clear();
    endedAt = undefined;
    travel();
  });
  feed.addEventListener('message', ({ data }) => {
    recording.add(JSON.parse(data) as FeedMessage);
    redraw();
  });
  feed.addEventListener('close', () => {
    endedAt ??= Date.now();
    setTimeout(listen, REDIAL_DELAY);
  });
}

chooser.addEventListener('change', () => {
  chosen = chooser.value;
  travel();
});
find('#live').addEventListener('click', () => travel());
addEventListener('keydown', (event) => {
  if (event.key === 'Escape') travel();
  if (event.target === chooser || (event.key !== 'ArrowUp' && event.key !== 'ArrowDown')) return;
  event.preventDefault();
  timeline.move(event.key === 'ArrowUp' ? -1 : 1);
});
setInterval(redraw, TICK);
listen();
