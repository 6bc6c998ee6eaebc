// What licensing owes the store, written without the chart. An attempt goes from call to call until one hangs.
import { describeRecord, TERMS } from '../licensing/disk.js';

export const FAULTS = {
  'reading fails': { load: 'fails' },
  'reading hangs': { load: 'hangs' },
  'the keychain is locked': { cipher: 'fails' },
  'the keychain hangs': { cipher: 'hangs' },
  'the disk is full': { write: 'fails' },
  'the disk is read-only': { write: 'fails', delete: 'fails' },
  'the disk is full, and deleting conflicts': { write: 'fails', delete: 'conflicts' },
  'the disk is full, and deleting hangs': { write: 'fails', delete: 'hangs' },
  'writing hangs': { write: 'hangs' },
  'reading fails, and writing hangs': { load: 'fails', write: 'hangs' },
  'each write conflicts': { write: 'conflicts' },
  'the whole store fails': { load: 'fails', write: 'fails', delete: 'fails' },
};

const NOBODY = { user: null, verdict: null, levels: null };
export const recordOf = (user) => (user ? { user, verdict: null, levels: TERMS.levels } : NOBODY);

export const firstWorld = {
  /** Null until licensing starts. */
  state: null,
  isLoading: true,
  fault: null,
  /** The step whose call hangs. */
  hung: null,
  ours: NOBODY,
  /** Without `levels` the stored record has no body, and so no key. */
  stored: NOBODY,
  /** `nothing` or `damaged`, in place of `stored`. */
  form: 'nothing',
  /** The stored body has been decrypted here. */
  isOpened: true,
  /** What has not been taken in: the `record` from before the start, or another run's `sign-in` (or out) or `verdict`. */
  news: null,
  /** What is not stored yet: the user's `wish` or a `verdict`, and whether it is `new`, `tried` or `delayed`. */
  decision: null,
  progress: null,
  /** A verdict has joined a delayed wish, which makes that no newer. */
  isWishOld: false,
  /** A rate-limit block is `unsaved` or `stored`. */
  block: null,
  /** What is being written. */
  draft: null,
  /** A request has come since this attempt began. */
  isOutdated: false,
  /** What has gone wrong in this attempt, and what the snapshot's `problem` names. */
  cause: null,
  problem: null,
  failures: 0,
  /** The call that waits for the store, and whether an attempt has begun since it was made. */
  call: null,
  isCallTried: false,
};

function finishCall(world) {
  if (!world.call || !world.isCallTried) return;
  world.settled.push(`${world.call}: ok`);
  world.call = null;
}

function succeed(world) {
  Object.assign(world, { state: 'idle', isLoading: false, problem: null, failures: 0 });
  finishCall(world);
  if (world.isOutdated) attempt(world);
}

/** Nobody waits for more than one failed attempt, and a decision never waits for a retry to have its first. */
function fail(world) {
  if (!world.problem) world.events.push('error invalid_state');
  Object.assign(world, { state: 'unavailable', isLoading: false, problem: world.cause, draft: null });
  world.failures++;
  finishCall(world);
  if (world.progress === 'new') attempt(world);
  else if (world.progress) world.progress = 'delayed';
}

const hasUnopenedBody = ({ stored, isOpened, form }) => !form && stored.levels && !isOpened;

/** A fresh wish replaces anything. A verdict, or a wish that has been delayed, gives way to a newer sign-in. */
function takeNews(world) {
  const { news, stored, ours, decision, progress } = world;
  if (!news) return;
  world.news = null;
  if (decision === 'wish' && (progress !== 'delayed' || news === 'record')) return;
  Object.assign(world, { decision: null, progress: null });
  if (news === 'verdict') world.ours = { ...ours, verdict: stored.verdict };
  else if (hasUnopenedBody(world)) Object.assign(world, { ours: NOBODY, news });
  else world.ours = stored;
}

/** A verdict and a sign-out need no cipher. Nor does an activation that has waited for it once, to end the old user. */
function draftOf(world) {
  const { ours, stored, decision, progress, block } = world;
  const header = { ...ours, levels: ours.user === stored.user ? stored.levels : null, needsCipher: false };
  const whole = { ...ours, needsCipher: true };
  if (decision) return ours.user && !ours.verdict && progress !== 'delayed' ? whole : header;
  // No routine save replaces a record that it cannot read. A block goes into the header, beside it.
  if (world.form === 'damaged') return null;
  if (hasUnopenedBody(world)) return block === 'unsaved' ? { ...stored, needsCipher: false } : null;
  if (ours.user && `${ours.levels}` !== `${stored.levels}`) return whole;
  return block === 'unsaved' ? header : null;
}

function compare(world) {
  world.isLoading = false;
  // With nobody signed in, a sign-out has nothing to end, and what is damaged stays.
  if (world.form === 'damaged' && !world.ours.user) Object.assign(world, { decision: null, progress: null });
  const draft = draftOf(world);
  if (draft) {
    const { decision, block, form, news, stored } = world;
    const knowsUser = !form && news !== 'record' && stored.user;
    const endsApproval = !!(
      decision &&
      knowsUser &&
      (!draft.user || (draft.verdict && stored.levels && !stored.verdict))
    );
    world.draft = { ...draft, isDecision: !!decision, block, endsApproval };
    run(world, draft.needsCipher ? 'encrypt' : 'write');
  } else if (world.cause) fail(world);
  else if (hasUnopenedBody(world)) run(world, 'decrypt');
  else succeed(world);
}

/** If a verdict or a sign-out cannot be saved, the approval is deleted where possible. */
function failToWrite(world) {
  if (world.draft.endsApproval) run(world, 'delete');
  else fail(world);
}

function write(world) {
  const { user, verdict, levels, needsCipher, isDecision, block } = world.draft;
  // Another run wrote first. Only the user's wish may replace a text that cannot be read.
  if (world.news && !world.cause) return attempt(world);
  if (world.news && world.decision === 'verdict') return fail(world);
  Object.assign(world, { stored: { user, verdict, levels }, form: null, draft: null, news: null });
  if (world.progress !== 'new') Object.assign(world, { decision: null, progress: null });
  if (block) world.block = 'stored';
  world.isOpened ||= needsCipher;
  if (world.cause) fail(world);
  else if (isDecision) attempt(world);
  else succeed(world);
}

const STEPS = {
  load: {
    state: 'reading',
    call: 'load',
    done(world) {
      // A decision does not wait for the text to be opened.
      if (world.decision) world.isOpened = false;
      else if (hasUnopenedBody(world)) return run(world, 'decrypt');
      takeNews(world);
      compare(world);
    },
    /** A fresh decision is written all the same. */
    failed: (world) => (world.progress === 'tried' ? compare(world) : fail(world)),
  },
  decrypt: {
    state: 'opening',
    call: 'cipher',
    done: (world) => (takeNews(Object.assign(world, { isOpened: true })), compare(world)),
    failed: (world) => (takeNews(world), compare(world)),
  },
  encrypt: { state: 'writing', call: 'cipher', done: (world) => run(world, 'write'), failed: failToWrite },
  write: { state: 'writing', call: 'write', done: write, failed: failToWrite },
  delete: {
    state: 'deleting',
    call: 'delete',
    /** What another run has stored meanwhile stays. */
    done: (world) => fail(Object.assign(world, !world.news && { form: 'nothing' })),
    failed: fail,
  },
};

function failStep(world, name, cause) {
  world.hung = null;
  // The reason for deleting is the one to tell.
  if (name !== 'delete') world.cause = cause;
  STEPS[name].failed(world);
}

function run(world, name) {
  const { state, call, done } = STEPS[name];
  const outcome = FAULTS[world.fault]?.[call];
  if (call !== 'cipher') world.calls = [...world.calls, call];
  Object.assign(world, { state, hung: outcome === 'hangs' ? name : null });
  if (!outcome) done(world);
  else if (outcome === 'fails') failStep(world, name, call === 'cipher' ? 'keychain' : 'EIO');
  else if (outcome === 'conflicts') fail(Object.assign(world, { cause: world.cause ?? 'changed' }));
}

export function attempt(world) {
  Object.assign(world, { cause: null, isOutdated: false, isCallTried: true, draft: null });
  if (world.progress === 'new') world.progress = world.isWishOld ? 'delayed' : 'tried';
  run(world, 'load');
}

export function timeOut(world) {
  failStep(world, world.hung, 'no answer');
}

export function answerLate(world) {
  STEPS[world.hung].done(Object.assign(world, { hung: null, fault: null }));
}

/** A request waits for a call that is under way. */
export function request(world) {
  if (world.hung) world.isOutdated = true;
  else attempt(world);
}

/** A decision does not, unless something may be on its way to the store. */
export function decide(world, decision, ours) {
  world.isWishOld = decision === 'verdict' && world.decision === 'wish' && world.progress === 'delayed';
  Object.assign(world, { ours, isLoading: false, isOutdated: true, progress: 'new' });
  if (world.decision !== 'wish') world.decision = decision;
  if (/^(idle|unavailable|reading|opening)/.test(world.state)) attempt(world);
}

export function view(world) {
  const { state, ours, stored, form, problem, block, isLoading, calls, fault } = world;
  const status = ours.user ? (ours.verdict ? 'locked' : 'active') : isLoading ? 'checking' : 'signedOut';
  return {
    ...(state && { storage: state }),
    user: ours.user,
    status,
    levels: status === 'active' ? ours.levels : [],
    problem: problem && 'storage',
    cause: problem,
    stored: form ?? describeRecord(stored),
    isBlockStored: block === 'stored',
    // No save causes another, and a call that has failed is not repeated at once.
    ...(fault !== 'each write conflicts' && { calls }),
  };
}
