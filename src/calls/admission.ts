import type { Fault } from '../../machines/fault.js';
import {
  selectEntitlement,
  selectIsRecovering,
  selectState,
  type SessionSnapshot,
} from '../../machines/session/selectors.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import type { Need } from '../protocol/operations.js';
import type { Call } from './call.js';
import type { UserConversation } from './user-conversation.js';

export type Verdict = 'send' | 'skip' | 'hold' | BlazeauthError;

const NEEDS: Readonly<Record<Need, readonly [isMet: (session: SessionSnapshot) => boolean, remedy: string]>> =
  {
    connected: [() => true, 'Connect first'],
    uninitialized: [(session) => !session.hasTag('initialized'), 'A session is initialized only once'],
    initialized: [(session) => session.hasTag('initialized'), 'Call initialize() first'],
    unauthorized: [
      (session) => session.hasTag('initialized') && !session.hasTag('authorized'),
      'It needs a session that is initialized and not yet authorized',
    ],
    authorized: [(session) => session.hasTag('authorized'), 'Authorize first'],
    license: [(session) => session.context.principal === 'license', 'Authorize with a license first'],
    account: [(session) => session.context.principal === 'account', 'Authorize with credentials first'],
  };

export interface Circumstances {
  readonly session: SessionSnapshot;
  readonly hasLink: boolean;
  readonly user: Pick<UserConversation, 'is'>;
  /** An earlier call is being held. */
  readonly isBehind: boolean;
  /** The call was accepted before, and has waited. */
  readonly hasWaited: boolean;
}

/** What the session and user charts' present states mean for a call that is not on the wire. */
export function admit(
  { spec, state }: Call,
  { session, user, hasLink, isBehind, hasWaited }: Circumstances,
): Verdict {
  const { name, operation, type } = spec.request;
  const need = type === 'ping frame' ? 'connected' : operation.needs;
  const [isMet, remedy] = NEEDS[need];

  if (hasLink && session.hasTag('ready')) {
    if (state.name === 'awaitingResend') return 'send';
    const isPossible = isMet(session) || (name === 'logout' && mayHoldUser(session, user));
    const needsOutcome = !isPossible || (need !== 'connected' && need !== 'initialized');
    const mustWait = needsOutcome ? isBehind || user.is('change', 'underWay') : isBehind && name !== 'ping';
    if (mustWait && !spec.isOwn) return 'hold';
    if (isPossible) return type === 'nothing' ? 'skip' : 'send';
    // With nobody authorized, all that is left for a logout is to end what the client remembers.
    if (name === 'logout' && (hasWaited || selectEntitlement(session).status !== 'none')) return 'skip';
    return refusal(name, session, remedy);
  }
  if (session.status !== 'active' || session.hasTag('down')) {
    // A call that was accepted before the end is about to fail with the end's own cause.
    if (hasWaited) return 'hold';
    const { error } = session.context;
    const why = error
      ? `Connect first. It closed because: ${error.message.replace(/\.$/, '')}`
      : 'Connect first';
    return refusal(name, session, why, error);
  }
  if (spec.isOwn) return hasLink ? 'send' : refusal(name, session, 'Wait for the link');
  if (state.name === 'awaitingResend')
    return hasLink && selectState(session) === 'resuming' ? 'send' : 'hold';
  if (selectIsRecovering(session) || session.hasTag('ready') || isBehind) return 'hold';
  // A first connect is under way, and nothing has been asked that could meet any greater need.
  return need === 'connected' || need === 'uninitialized'
    ? 'hold'
    : refusal(name, session, 'Call initialize() first');
}

function mayHoldUser(session: SessionSnapshot, user: Circumstances['user']): boolean {
  return session.hasTag('initialized') && user.is('server', 'unknown');
}

function refusal(
  name: string,
  session: SessionSnapshot,
  remedy: string,
  cause?: Fault | null,
): BlazeauthError {
  return new BlazeauthError(
    'invalid_state',
    `${name} cannot run while the session is ${selectState(session)}. ${remedy}.`,
    { cause: cause ?? undefined },
  );
}
