import { selectIsRecovering, selectState, type SessionSnapshot } from '../../machines/session/selectors.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import type { Need } from '../protocol/operations.js';
import type { Call } from './call.js';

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
  /** An earlier initialize, authorize or logout is still unsettled. */
  readonly followsChange: boolean;
  /** The call was accepted before, and has waited. */
  readonly hasWaited: boolean;
}

/** What the session chart's present state means for a call that is not on the wire. */
export function admit(
  { spec, state }: Call,
  { session, hasLink, followsChange, hasWaited }: Circumstances,
): Verdict {
  const { name, operation, type } = spec.request;
  const need = type === 'ping frame' ? 'connected' : operation.needs;
  const [isMet, remedy] = NEEDS[need];

  if (hasLink && session.hasTag('ready')) {
    if (state.name === 'awaitingResend') return 'send';
    if (isMet(session) && !(followsChange && operation.changesState))
      return type === 'nothing' ? 'skip' : 'send';
    if (followsChange && !spec.isOwn) return 'hold';
    // A new session that was never authorized is all that this logout wanted.
    if (name === 'logout' && hasWaited) return 'skip';
    return refusal(name, session, remedy);
  }
  if (session.status !== 'active' || session.hasTag('down')) {
    // A call that was accepted before the end is about to fail with the end's own cause.
    return hasWaited ? 'hold' : refusal(name, session, 'Connect first');
  }
  if (spec.isOwn) return hasLink ? 'send' : refusal(name, session, 'Wait for the link');
  if (state.name === 'awaitingResend')
    return hasLink && selectState(session) === 'resuming' ? 'send' : 'hold';
  if (selectIsRecovering(session) || session.hasTag('ready') || followsChange) return 'hold';
  // A first connect is under way, and nothing has been asked that could meet any greater need.
  return need === 'connected' || need === 'uninitialized'
    ? 'hold'
    : refusal(name, session, 'Call initialize() first');
}

function refusal(name: string, session: SessionSnapshot, remedy: string): BlazeauthError {
  return new BlazeauthError(
    'invalid_state',
    `${name} cannot run while the session is ${selectState(session)}. ${remedy}.`,
  );
}
