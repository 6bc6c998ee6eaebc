// One download in the envelope dialect, where the socket carries the bytes and so every turn can be forced.
import { createHash } from 'node:crypto';
import { downloadMachine } from '../../machines/index.js';
import { soloChart } from './rig/model.js';
import { FILE } from './rig/packets.js';

const CONTENT = 'abcdefgh';
const [FIRST, LAST] = [CONTENT.slice(0, 4), CONTENT.slice(4)];
const RETRIES = 2;
const RETRY_DELAY = 250;
const START_OVERS = 2;
const TIMEOUT = 1_000;

const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const cue = (world, type, fields = {}) => world.cues.push({ type, ...fields });
const isStreaming = ({ stream }) => stream === 'asked' || stream === 'half';

function ask(world) {
  world.wire.push('download');
  Object.assign(world, { stream: 'asked', isPieced: world.hasBytes, hasWaited: false, wasEmpty: false });
}

/** Nobody wants the stream any more, so the server is told, unless it has been. */
function dropStream(world) {
  if (isStreaming(world) && world.stops === 0) world.wire.push('stop');
  world.stream = null;
}

/** `stopDownload` shares the download's fate, unless it is the cause. */
function finish(world, outcome, stopOutcome = outcome) {
  world.isDraining = isStreaming(world) && world.stops === 0;
  dropStream(world);
  world.settled.push(`download: ${outcome}`, ...Array(world.stops).fill(`stop: ${stopOutcome}`));
  Object.assign(world, { isOver: true, isDone: outcome.startsWith('ok'), stops: 0 });
}

/** Bytes from two transfers may be of two versions of the file, which one more transfer would cure. */
function mismatch(world, error) {
  cue(world, 'mismatch', { canStartOver: world.isPieced });
  if (!world.isPieced || world.stops > 0 || world.startOvers === START_OVERS) return finish(world, error);
  dropStream(world);
  world.startOvers++;
  world.hasBytes = false;
  ask(world);
}

function finishStop(world) {
  cue(world, 'stopped');
  finish(world, 'download_failed', 'ok with a token');
}

function chunk(when, bytes, fields, expect) {
  return {
    when,
    act({ puppet }) {
      puppet.reply('download', { binary_data: true, chunk_size: bytes.length, ...fields });
      if (bytes) puppet.link.send(Buffer.from(bytes));
    },
    expect(world) {
      const isEmpty = !bytes && !fields.status;
      if (!(isEmpty && world.wasEmpty)) world.hasWaited = false;
      world.wasEmpty = isEmpty;
      // "A header with a status other than 0 is the last."
      if (fields.status) world.stream = null;
      expect(world);
    },
  };
}

function lastChunk(checksum, expect) {
  return chunk(isHalfWay, LAST, { status: 1, file_checksum: checksum }, (world) => {
    cue(world, 'complete');
    expect(world);
  });
}

function fail(world, error) {
  cue(world, 'failure');
  finish(world, error);
}

/** The stream ends badly. A stop outweighs that, since its token keeps the bytes in hand for another try. */
function loseStream(world, error) {
  if (world.stops === 0) return fail(world, error);
  cue(world, 'failure');
  world.stream = null;
  if (world.hasToken) finishStop(world);
}

const isAsked = ({ stream }) => stream === 'asked';
const isHalfWay = ({ stream }) => stream === 'half';
const isRunning = ({ isStarted, isOver }) => isStarted && !isOver;

const moves = {
  'the app downloads': {
    when: ({ isStarted, isClosed }) => !isStarted && !isClosed,
    act(scene) {
      const options = { retries: RETRIES, timeout: TIMEOUT, signal: scene.signal() };
      scene.track('download', scene.session.download(FILE, options), (bytes) => Buffer.from(bytes));
    },
    expect(world) {
      cue(world, 'start', { input: { retries: RETRIES } });
      world.isStarted = true;
      ask(world);
    },
  },
  'the first half comes': chunk(isAsked, FIRST, { file_size: CONTENT.length }, (world) => {
    cue(world, 'accepted');
    Object.assign(world, { stream: 'half', hasBytes: true });
  }),
  'an empty chunk comes': chunk(isHalfWay, '', {}, () => {}),
  'the file has another size now': chunk(
    (world) => isAsked(world) && world.hasBytes,
    FIRST,
    { file_size: CONTENT.length + 1 },
    (world) => mismatch(world, 'download_failed'),
  ),
  'more than the rest comes': chunk(isHalfWay, `${LAST}!`, {}, (world) => mismatch(world, 'download_failed')),
  'the rest comes': lastChunk(sha256(CONTENT), (world) => {
    cue(world, 'verified');
    finish(world, `ok ${CONTENT}`, 'ok');
  }),
  'the rest comes with a wrong checksum': lastChunk(sha256('other'), (world) =>
    mismatch(world, 'checksum_mismatch'),
  ),
  'the rest comes with no checksum': lastChunk(undefined, (world) => fail(world, 'download_failed for good')),
  'the server says FileNotFound': chunk(isStreaming, '', { status: 300 }, (world) =>
    loseStream(world, 'status'),
  ),
  // After a stop it "comes before or after the stop's own reply". Unasked, it is a broken transfer.
  'the server says FileTransferStopped': chunk(isStreaming, '', { status: 308 }, (world) => {
    cue(world, 'interrupted', { error: {} });
    if (world.stops > 0) return world.hasToken && finishStop(world);
    if (++world.setbacks > RETRIES) finish(world, 'status');
    else if (world.setbacks === 1) ask(world);
  }),
  'the retry delay passes': {
    when: (world) => isRunning(world) && !world.stream && world.stops === 0,
    expect(world) {
      world.now += RETRY_DELAY;
      cue(world, 'xstate.after.retryDelay.download.backingOff');
      ask(world);
    },
  },
  // The timeout bounds a stall, so each chunk starts it afresh, but for an empty one after another.
  'most of the timeout passes': {
    when: isStreaming,
    expect(world) {
      world.now += TIMEOUT * 0.6;
      if (world.hasWaited) loseStream(world, 'timed_out');
      world.hasWaited = true;
    },
  },
  'the app aborts': {
    when: isRunning,
    act: (scene) => scene.abort(),
    expect(world) {
      cue(world, 'abort');
      finish(world, 'aborted');
    },
  },
  'the app stops it': {
    when: (world) => isRunning(world) && world.stops < 2,
    act: (scene) => scene.track('stop', scene.session.stopDownload(FILE), (it) => (it ? 'with a token' : '')),
    expect(world) {
      cue(world, 'stop');
      if (++world.stops > 1) return;
      if (isStreaming(world)) world.wire.push('stop for a token');
      else finishStop(world);
    },
  },
  'the server issues the token': {
    when: ({ stops, hasToken }) => stops > 0 && !hasToken,
    act: ({ puppet }) => puppet.reply('stop for a token', { status: 1, resume_token: 'token' }),
    expect(world) {
      world.hasToken = true;
      if (!world.stream) finishStop(world);
    },
  },
  'the server confirms the stop': {
    when: ({ isDraining }) => isDraining,
    act: ({ puppet }) => puppet.reply('stop', { status: 1 }),
    expect(world) {
      cue(world, 'stopped');
      world.isDraining = false;
    },
  },
  'the app shuts down': {
    when: ({ isClosed }) => !isClosed,
    async act(scene) {
      void scene.session.shutdown();
      await scene.consume('close 1000');
      scene.puppet.link.close(1000);
    },
    expect(world) {
      // The socket is going, so no stop is sent.
      world.stream = null;
      if (isRunning(world)) moves['the app aborts'].expect(world);
      world.settled = world.settled.map((outcome) => outcome.replace('aborted', 'shutdown'));
      world.events.push('shutdown null cleanly');
      Object.assign(world, { isClosed: true, isDraining: false });
    },
  },
};

const GOING_WELL = [
  'the server issues the token',
  'the retry delay passes',
  'the first half comes',
  'the rest comes',
  'the app shuts down',
];

const world = {
  isStarted: false,
  isOver: false,
  isDone: false,
  /** The caller has heard of the failure, and the server has yet to answer the stop. */
  isDraining: false,
  isClosed: false,
  /** `'asked'` or `'half'` while the server owes chunks. */
  stream: null,
  hasWaited: false,
  /** The last chunk had no bytes. */
  wasEmpty: false,
  hasBytes: false,
  /** The present transfer began with bytes in hand. */
  isPieced: false,
  setbacks: 0,
  startOvers: 0,
  /** Unsettled `stopDownload` calls. */
  stops: 0,
  hasToken: false,
};

/** What an inspector calls the download's state. */
function shownOf({ isStarted, isOver, isDone, isDraining, stops, stream }) {
  if (!isStarted) return undefined;
  if (isDraining || stops > 0) return 'stopping';
  if (isOver) return isDone ? 'done' : 'failed';
  return { asked: 'requesting', half: 'streaming' }[stream] ?? 'backingOff';
}

export const downloadModel = {
  name: 'one download',
  dialect: 'envelope',
  prepare: (scene) => scene.signIn(),
  follows: ({ name }) => name === FILE,
  charts: soloChart(downloadMachine),
  world,
  key: (now) => Object.keys(world).map((field) => now[field]),
  view: (now) => ({ sockets: Number(!now.isClosed), shown: shownOf(now) }),
  moves,
  context: ({ last, setbacks }) => [last, setbacks],
  /** The server dawdles before each chunk, which shows that the last one restarted the timeout. */
  ending(start, move) {
    for (let now = start; !now.isClosed;) {
      if (isStreaming(now) && !now.hasWaited) now = move('most of the timeout passes');
      now = move(GOING_WELL.find((name) => moves[name].when(now)));
    }
  },
};

/** The search finds no use for a chunk that changes nothing. */
export const slowDownload = {
  ...downloadModel,
  name: 'each chunk restarts the timeout',
  opening: [
    'the app downloads',
    'the first half comes',
    'most of the timeout passes',
    'an empty chunk comes',
  ],
  explore: [],
};
