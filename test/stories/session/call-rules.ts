import { userIn } from '../rig/users.js';
import { Violation } from '../rig/world.js';

export const isChange = ({ name }) => ['open', 'authorize', 'logout', 'shutdown'].includes(name);

/** Whether the application's calls leave room for this user to be signed in. A logout counts from the call. */
export function isWanted(calls, user) {
  const changes = calls.filter(isChange);
  const settled = Math.max(
    0,
    changes.findLastIndex(
      ({ name, outcome }) => outcome === 'ok' || (name === 'logout' && outcome !== 'invalid_state'),
    ),
  );
  // A ticket does not say whose session it is, so that is known only once it has been opened.
  return changes
    .slice(settled)
    .some((call) => call.user === user || (call.hasTicket && call.outcome === 'pending'));
}

const framesWith = (sent, mark) =>
  sent.flatMap(({ text }, index) => (text.includes(`"${mark}"`) ? [index] : []));

export function checkAborts({ sent }, calls) {
  const wasAbortedBefore = (call, frame) => call.abortedAtFrame <= frame;
  for (const call of calls) {
    if (call.mark && wasAbortedBefore(call, framesWith(sent, call.mark)[0])) {
      throw new Violation('A call that was aborted before it left is never sent', call.name);
    }
  }
  const first = new Map();
  for (const [index, { text }] of sent.entries())
    if (!first.has(userIn(text))) first.set(userIn(text), index);
  for (const [user, frame] of first) {
    const wishes = calls.filter((call) => call.user === user && call.firstFrame <= frame);
    if (user && wishes.every((call) => wasAbortedBefore(call, frame))) {
      throw new Violation(
        'A call that was aborted before it left is never sent',
        `the authorization of ${user}`,
      );
    }
  }
}

/** Marked calls run in the order in which they were made, each under the user whom the change before it left. */
export function checkOrder({ ledger, sent }, calls) {
  const rule = 'Calls take effect in order';
  let change;
  let latest = -1;
  for (const call of calls) {
    if (isChange(call)) change = call;
    // A read that was in flight when its session was lost is asked again in the next.
    if (!call.mark || (call.name === 'read' && framesWith(sent, call.mark).length > 1)) continue;
    const run = ledger.words.find(({ packet }) => (packet?.fields.key ?? packet?.fields.name) === call.mark);
    if (!run) continue;
    // A frame that was stuck in a link which the client has given up may reach the server at any later time.
    if (sent[framesWith(sent, call.mark).at(-1)]?.link.lostAt < run.at) continue;
    if (run.number < latest) throw new Violation(rule, `${call.mark} overtook an earlier call`);
    latest = run.number;
    if (change?.outcome !== 'ok' || call.isDuringOpening || run.holding === change.user) continue;
    // A session value belongs to no user, so it only has to leave after an authorization, which the server may ignore.
    const hadLeft = sent
      .slice(change.firstFrame, framesWith(sent, call.mark)[0])
      .some(({ text }) => change.user && userIn(text) === change.user);
    const hadRun = ledger.words
      .slice(change.firstWord, run.number)
      .some(({ says, user }) => says === 'granted' && user === change.user);
    if (call.name === 'write' && hadLeft && !hadRun) continue;
    const wasTurnedOut = ledger.words.some(
      ({ user, truth, says, number }) =>
        user === change.user &&
        number < run.number &&
        (truth?.revoked || ['paused', 'expired', 'revoked'].includes(says)),
    );
    // A logout drops the key at once, so a new session cannot authorize for the calls that wait before it.
    const lostKey =
      ledger.words.findLast(({ says, number }) => says === 'granted' && number < run.number)?.session !==
        run.session &&
      calls.some(
        ({ name, firstWord }, index) =>
          name === 'logout' && index > calls.indexOf(call) && firstWord <= run.number,
      );
    if (run.holding || !(wasTurnedOut || lostKey || ledger.wasCleared.has(change.user))) {
      throw new Violation(
        rule,
        `${call.mark} ran under ${run.holding ?? 'nobody'}, after ${change.name} ${change.user ?? ''}`,
      );
    }
  }
}
