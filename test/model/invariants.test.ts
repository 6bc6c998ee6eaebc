// These graphs send every event in every state, whether or not a real server could, so no rule rests on good manners.
import { assign, fromTransition } from 'xstate';
import { adjacencyMapToArray, getAdjacencyMap } from 'xstate/graph';
import * as assert from 'uvu/assert';
import {
  downloadMachine,
  leaseMachine,
  licensingMachine,
  linkMachine,
  requestMachine,
  selectLicensing,
  sessionMachine,
  storageMachine,
} from '../../machines/index.js';
import { defaultPolicy } from '../../machines/session/context.js';
import { admit } from '../../src/calls/admission.js';
import { operations } from '../../src/protocol/operations.js';
import { ChartPosition } from '../../src/testing/chart-position.js';
import { sampleEventsOf } from '../../src/testing/sample-events.js';
import { traversalOf } from '../../src/testing/traversal-of.js';
import { suiteOf } from '../support/harness.js';
import { stateOf } from './rig/themes.js';

const test = suiteOf('Invariants over the whole graph', 300_000);

/** Every edge, as `{ from, event, step, before, after }`. `remember` keeps a witness's notes along the way. */
function edgesOf(chart, input, notes = {}, remember = (before) => before) {
  const logic = fromTransition(
    (before, event) => {
      const step = before.position.on(event);
      return { position: step.to, step, notes: remember(before.notes, before.position, event, step) };
    },
    { position: ChartPosition.start(chart, input), notes },
  );
  const graph = getAdjacencyMap(logic, {
    events: sampleEventsOf(chart),
    serializeState: ({ context }) => JSON.stringify([context.position.number, context.notes]),
  });
  return adjacencyMapToArray(graph).map(({ state, event, nextState }) => ({
    from: state.context.position,
    event,
    step: nextState.context.step,
    before: state.context.notes,
    after: nextState.context.notes,
  }));
}

const tells = (step, child, type) =>
  step.messages.some(({ to, event }) => to === child && event.type === type);
const describe = ({ from, event, step }) => `${from.state} --${event.type}--> ${step.to.state}`;

/** Fails with the first few edges that break a rule, and also if the rule never applied. */
function holds(edges, applies, rule) {
  const concerned = edges.filter(applies);
  assert.ok(concerned.length > 0, 'The rule applies nowhere');
  assert.equal([...new Set(concerned.filter((edge) => !rule(edge)).map(describe))].slice(0, 5), []);
}

const NEW_SESSION = { isInitialized: false, isAuthorized: false };

/** What the server has granted in its present session, by the protocol's account and not by the chart's. */
function witness(notes, from, event, step) {
  const isIn = (state) => from.state.startsWith(state);
  const hasSocket = isIn('linked') && !isIn('linked.connecting') && !isIn('linked.shuttingDown');
  const idsMayLinger = notes.idsMayLinger && !/session\.(replaced|ended)/.test(step.label);
  const next = { ...notes, idsMayLinger: idsMayLinger || step.to.snapshot.hasTag('connected') };
  if (event.type === 'socket.opened' && isIn('linked.connecting'))
    return { ...next, ...NEW_SESSION, openedOverOldIds: idsMayLinger };
  next.openedOverOldIds = false;
  if (event.type === 'resume' && from.snapshot.hasTag('down'))
    return { ...next, isInitialized: true, isAuthorized: event.session.principal !== null };
  if (event.type === 'socket.closed' && isIn('linked')) return { ...next, ...NEW_SESSION };
  if (!hasSocket) return next;
  if (event.type === 'server.initialized') return { ...next, isInitialized: true };
  if (event.type === 'server.authorized') return { ...next, isAuthorized: true };
  // A logout is never sent while a session is being rebuilt, so no reply to one can come then.
  const isLogout = event.type === 'server.loggedOut' && !isIn('linked.restoring');
  return isLogout || event.type === 'server.deauthorized' ? { ...next, isAuthorized: false } : next;
}

const session = [null, 'node'].flatMap((endpoint) => {
  const equip = assign({ policy: { ...defaultPolicy, attempts: 2, endpoint } });
  const notes = { ...NEW_SESSION, idsMayLinger: false, openedOverOldIds: false };
  return edgesOf(sessionMachine.provide({ actions: { equip } }), undefined, notes, witness);
});
const request = [true, false].flatMap((repeatable) => edgesOf(requestMachine, { repeatable }));
const download = edgesOf(downloadMachine, { retries: 2 });

test('the graphs reach every state', () => {
  for (const edges of [session, request, download]) {
    const chart = edges[0].from.snapshot.machine;
    const reached = new Set(edges.flatMap(({ from }) => from.snapshot._nodes.map(({ id }) => id)));
    const unreached = [...chart.idMap.keys()].filter((id) => !reached.has(id));
    assert.equal(unreached, []);
  }
  console.log(`REPORT: invariants checked on ${session.length + request.length + download.length} edges`);
});

test('authorized is reached only through an explicit OK or its resumption', () => {
  holds(
    session,
    ({ step }) => step.to.snapshot.hasTag('authorized'),
    ({ after }) => after.isAuthorized,
  );
});

test('a resumption counts only once a packet is answered', () => {
  holds(
    session,
    ({ from, step }) => from.state === 'linked.resuming' && step.to.snapshot.hasTag('connected'),
    ({ event }) => event.type === 'server.answered',
  );
});

test('nothing but initialize and a ping frame is sent before initialized in a new session', () => {
  const isEarly = ({ step, after }) => step.to.snapshot.hasTag('connected') && !after.isInitialized;
  const verdicts = new Map();
  function sendable({ snapshot }) {
    const circumstances = {
      session: snapshot,
      hasLink: true,
      user: { is: () => false },
      isBehind: false,
      hasWaited: true,
    };
    const requests = Object.entries(operations).map(([name, operation]) => ({ name, operation, type: 0 }));
    return [...requests, { name: 'ping frame', operation: operations.ping, type: 'ping frame' }]
      .filter((it) => admit({ spec: { request: it }, state: { name: 'queued' } }, circumstances) === 'send')
      .map(({ name }) => name);
  }
  // The application's calls.
  holds(session, isEarly, ({ step: { to } }) => {
    if (!verdicts.has(to)) verdicts.set(to, sendable(to));
    return verdicts.get(to).every((name) => name === 'initialize' || name === 'ping frame');
  });
  // The client's own question about the user.
  holds(session, isEarly, ({ step }) => !tells(step, 'verifier', 'ask'));
  // Unanswered packets, which skip admission: the dispatcher must have heard that their session is gone.
  holds(session, isEarly, ({ after }) => !after.openedOverOldIds);
});

test("shutdown reaches closed from everywhere, even without the server's help", () => {
  const timers = sampleEventsOf(sessionMachine).filter(({ type }) => type.startsWith('xstate.after.'));
  holds(
    session,
    ({ event }) => event.type === 'shutdown',
    ({ step }) => timers.reduce((position, timer) => position.on(timer).to, step.to).state === 'closed',
  );
});

test('a shutdown is undone only by a new connect or resume', () => {
  holds(
    session,
    ({ from, event }) => from.snapshot.hasTag('down') && !/^(connect|resume)$/.test(event.type),
    ({ step }) => step.to.snapshot.hasTag('down'),
  );
});

const isActive = ({ snapshot }) => snapshot.status === 'active';
const outcomesOf = ({ actions }) => actions.filter((action) => action === 'resolve' || action === 'reject');

test('no request can stay unsettled', () => {
  // The end of a session always tells the requests...
  holds(
    session,
    ({ from, step }) => !from.snapshot.hasTag('down') && step.to.snapshot.hasTag('down'),
    ({ step }) => tells(step, 'dispatch', 'session.ended'),
  );
  // ...and that ends each of them, as do its timeout and its signal...
  holds(
    request,
    ({ event }) => ['session.ended', 'timeout', 'abort'].includes(event.type),
    ({ step }) => !isActive(step.to),
  );
  // ...with exactly one outcome, which comes at the end and at no other time.
  holds(
    request,
    ({ from }) => isActive(from),
    ({ step }) => outcomesOf(step).length === Number(!isActive(step.to)),
  );
});

test('no download ends without an outcome, and only a verified one succeeds', () => {
  holds(
    download,
    ({ from, step }) => isActive(from) && !isActive(step.to),
    ({ step }) => outcomesOf(step).length > 0,
  );
  holds(
    download,
    ({ step }) => step.actions.includes('resolve'),
    ({ from, event }) => from.state === 'verifying' && event.type === 'verified',
  );
});

/** The same edges for a chart that keeps the time, and so has no end but the one that `traversalOf` gives it. */
function traversedEdgesOf(chart) {
  const at = (snapshot) => ({ snapshot, state: stateOf(snapshot.value) });
  const graph = getAdjacencyMap(chart, { ...traversalOf(chart), events: sampleEventsOf(chart) });
  return adjacencyMapToArray(graph)
    .map(({ state, event, nextState }) => ({ from: at(state), event, step: { to: at(nextState) } }))
    .filter(({ from }) => isActive(from));
}

const [licensing, link, storage, lease] = [licensingMachine, linkMachine, storageMachine, leaseMachine].map(
  traversedEdgesOf,
);
const gains =
  (tag) =>
  ({ from, step }) =>
    !from.snapshot.hasTag(tag) && step.to.snapshot.hasTag(tag);

test('a verdict or a sign-out ends the license in every state', () => {
  holds(
    licensing,
    ({ event }) => event.type === 'server.refused' || event.type === 'signOut',
    ({ step }) => selectLicensing(step.to.snapshot).status !== 'active',
  );
  holds(
    licensing,
    ({ step }) => step.to.snapshot.context.record?.verdict,
    ({ step }) => selectLicensing(step.to.snapshot).status !== 'active',
  );
});

test("only the server's OK makes licensing online, or a link live", () => {
  holds(licensing, gains('online'), ({ event }) => /vouched|succeeded/.test(event.type));
  holds(link, gains('live'), ({ event }) => event.type === 'authorized');
});

test('a link presents the key only when it is asked to, and never during a block', () => {
  holds(link, gains('attempting'), ({ event }) => event.type === 'check' && !event.block);
  holds(
    link,
    ({ event }) => event.type === 'hangUp',
    ({ step }) => step.to.state === 'halted',
  );
});

test('no wait of the link or of storage lacks a timer', () => {
  const isWaiting = ({ from: { snapshot } }) => snapshot.hasTag('waiting') || snapshot.hasTag('unavailable');
  holds([...link, ...storage], isWaiting, ({ from }) =>
    from.snapshot._nodes.some(({ after }) => after.length > 0),
  );
});

test('a page that does not run holds no lease', () => {
  holds(
    lease,
    ({ from, event }) => event.type === 'suspend' || (from.state === 'suspended' && event.type !== 'resume'),
    ({ step }) => step.to.state === 'suspended',
  );
});

test.run();
