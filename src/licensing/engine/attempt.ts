// The steps of one attempt. Their calls keep no process alive, and the `limit` actor times them as a whole.
import type { LicenseTerms, PublishedApp } from '../../../machines/licensing/standing.js';
import { shutdownFault, type Fault } from '../../../machines/fault.js';
import type { Failure, LinkReport, Trial } from '../../../machines/link/context.js';
import { selectEntitlement, selectState } from '../../../machines/session/selectors.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { soon } from '../../base/soon.js';
import { untilAborted } from '../../base/until-aborted.js';
import { placeCall } from '../../calls/place-call.js';
import type { Credentials } from '../../protocol/arguments.js';
import { meaningOf, type Cause } from '../../protocol/meanings.js';
import type { OperationName } from '../../protocol/operations.js';
import { idsOfDevice } from '../record/settle-client-id.js';
import {
  approvalOf,
  denialOf,
  failureOf,
  fromLink,
  isOurs,
  refusalOf,
  type LinkServices,
} from './link-services.js';

type Call = (name: OperationName, ...args: unknown[]) => Promise<unknown>;

// Initialize, authorize and subscribe.
const PACKETS = 3;
// A user who is told to wait for less than this would rather not be told.
const SHORT_WAIT = 5_000;

const hasCause = (error: unknown, ...causes: Cause[]): boolean =>
  causes.includes(meaningOf(error as Fault).cause);

/** The refusal of a key that was to join an account says nothing against the account. */
function failureOfStep(services: LinkServices, error: Fault): Failure {
  const failure = failureOf(services, error);
  const isAboutNewKey = services.link.trial?.hasEffect && meaningOf(error).about === 'license';
  return isAboutNewKey ? { ...failure, verdict: null } : failure;
}

function step(
  run: (services: LinkServices, call: Call, signal: AbortSignal) => Promise<LinkReport>,
): ReturnType<typeof fromLink> {
  return fromLink((services) => {
    const stopping = new AbortController();
    const { signal } = stopping;
    const call: Call = (name, ...args) =>
      new Promise((resolve, reject) =>
        placeCall(services.runtime, name, args, { signal, timeout: 0 }, resolve, reject),
      );
    const fail = (error: Fault): void => {
      if (!signal.aborted) services.report({ type: 'failed', failure: failureOfStep(services, error) });
    };
    // The state may have been entered from within one of the session's own steps.
    soon(() => signal.aborted || run(services, call, signal).then(services.report, fail));
    return () => stopping.abort(null);
  });
}

/** Succeeds or fails as the session's entitlement says. `app` is what this attempt's own initialize gave. */
function outcomeOf(services: LinkServices, askedAt: number, app: PublishedApp | null): LinkReport {
  const entitlement = selectEntitlement(services.session.getSnapshot());
  const approval = approvalOf(services, askedAt);
  if (approval) return { type: 'authorized', approval: { ...approval, app } };
  const failure = denialOf(services, entitlement) ?? failureOf(services, refusalOf(entitlement.reason));
  return { type: 'failed', failure };
}

/** The pacer would hold an activation for longer than its user expects to wait. */
function pacerRefusal(services: LinkServices): LinkReport | undefined {
  const wait = services.link.trial ? (services.runtime.limiter?.timeUntilRoomFor?.(PACKETS) ?? 0) : 0;
  if (wait <= SHORT_WAIT || wait === Infinity) return undefined;
  const message = `Too many attempts were made in a short time. Try again in ${Math.ceil(wait / 1000)} s.`;
  const error = new BlazeauthError('rate_limited', message, { retryable: true, retryAfter: Math.ceil(wait) });
  return { type: 'failed', failure: { ...failureOf(services, error), blockedFor: null } };
}

/** Has the session redial, which brings it back to where it stood. The `watch` actor reports a failure. */
async function redial(services: LinkServices, signal: AbortSignal): Promise<LinkReport> {
  const { session, runtime } = services;
  const askedAt = runtime.time.now();
  const hadUser = !!session.getSnapshot().context.proof;
  const subscriptions: { unsubscribe(): void }[] = [];
  const reconnected = new Promise<boolean>((resolve, reject) => {
    subscriptions.push(
      session.on('session.reconnected', ({ resumed }) => resolve(resumed)),
      session.on('session.shutdown', ({ error }) => reject(error ?? shutdownFault)),
    );
  });
  // The link has done the waiting, so it sends the event of the session's own timer.
  const [timer] = session.getSnapshot().machine.getStateNodeById('backingOff').after;
  session.send({ type: timer?.eventType } as never);
  const isResumed = await untilAborted(signal, reconnected).finally(() =>
    subscriptions.forEach((each) => each.unsubscribe()),
  );
  const snapshot = session.getSnapshot();
  // Only an authorization reveals what the vendor did while the connection was down.
  const isAnswered = hadUser && !isResumed && selectEntitlement(snapshot).status !== 'none';
  const isComplete = snapshot.context.subscribed || !snapshot.hasTag('authorized');
  // A resumed session was not initialized again, and a newer version may have been announced since.
  const app = isResumed ? null : snapshot.context.app;
  return isAnswered && isComplete ? outcomeOf(services, askedAt, app) : { type: 'initialized', app };
}

export const connect = step(async (services, call, signal) => {
  const { session, link, licensing } = services;
  const refusal = pacerRefusal(services);
  if (refusal) return refusal;
  if (selectState(session.getSnapshot()) === 'backingOff' && link.failure?.redials && isOurs(services)) {
    return redial(services, signal);
  }
  // The application may have opened the session for its own ends.
  if (!session.getSnapshot().hasTag('down')) session.send({ type: 'shutdown' });
  session.send({ type: 'connect', timeout: 0 });
  await call('initialize', { apiKey: licensing.apiKey, clientId: link.clientId });
  return { type: 'initialized', app: session.getSnapshot().context.app };
});

export const createAccount = step(async (services, call) => {
  try {
    await call('createAccount', services.link.trial?.given.reveal());
    return { type: 'account.created' };
  } catch (cause) {
    const error = cause as BlazeauthError;
    if (hasCause(error, 'takenLogin', 'usedKey', 'linkedKey')) return { type: 'account.refused', error };
    // The limit on new accounts holds up nothing else.
    const failure = failureOf(services, error);
    return {
      type: 'failed',
      failure: error.status === undefined ? failure : { ...failure, blockedFor: null },
    };
  }
});

function hasGained(before: LicenseTerms, after: LicenseTerms | undefined): boolean {
  // A second reading of one expiry differs by seconds, and no license is sold for less than this.
  const isLonger = (after?.expiresAt ?? 0) > (before.expiresAt ?? 0) + 60_000;
  return isLonger || !!after?.levels.some((level) => !before.levels.includes(level));
}

export const authorize = step(async (services, call) => {
  const { session, link, runtime, licensing } = services;
  const { trial, account, staysOpen } = link;
  const present = (proof: unknown): Promise<unknown> =>
    typeof proof === 'string'
      ? call('authorizeByLicense', proof)
      : call('authorizeByCredentials', proof as Credentials);

  /** An earlier attempt whose reply was lost has added the key if the account now has more than it had. */
  async function recoverFromLostReply(error: unknown, { termsBefore }: Trial): Promise<void> {
    if (account && account !== true && hasCause(error, 'wrongPassword')) throw account;
    if (!termsBefore || !hasCause(error, 'usedKey', 'linkedKey')) throw error;
    await present(link.proof?.reveal()).catch((refusal: BlazeauthError) =>
      Promise.reject(refusal.status ? error : refusal),
    );
    if (!hasGained(termsBefore, approvalOf(services)?.terms)) throw error;
  }

  const askedAt = runtime.time.now();
  // These are placed together: no call of the application's falls between them, no event falls before the
  // subscription, and the subscription costs no round trip.
  if (session.getSnapshot().hasTag('authorized')) call('logout').catch(() => {});
  const subscribed = staysOpen ? call('setPanelEventsSubscription', true) : undefined;
  const authorized = present((trial && account !== true ? trial.given : link.proof)?.reveal());
  // A verdict counts for more than a subscription that failed before it.
  subscribed?.catch(() => {});
  try {
    await authorized.catch((error: unknown) =>
      trial ? recoverFromLostReply(error, trial) : Promise.reject(error),
    );
  } catch (error) {
    const mayTryAgain = hasCause(error, 'otherDevice') && !link.firstRefusal;
    const otherId = mayTryAgain && (await idsOfDevice(licensing)).find((id) => id !== link.clientId);
    if (otherId) return { type: 'device.refused', failure: failureOfStep(services, error as Fault), otherId };
    throw error;
  }
  await subscribed;
  // For the present user, the link has reported the application already.
  return outcomeOf(services, askedAt, trial && session.getSnapshot().context.app);
});
