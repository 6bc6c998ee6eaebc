import type { AnyMachineSnapshot } from 'xstate';
import type { EntitlementData } from '../../../machines/entitlement/terms.js';
import { isKey } from '../../../machines/licensing/user.js';
import type { LinkContext } from '../../../machines/link/context.js';
import type { Sealed } from '../../../machines/sealed.js';
import type { SessionNotice } from '../../../machines/session/events.js';
import { selectEntitlement, type SessionSnapshot } from '../../../machines/session/selectors.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { verdictOfName } from '../../protocol/meanings.js';
import type { PanelEvent } from '../../protocol/panel-events.js';
import { approvalOf, denialOf, failureOf, fromLink, isOurs, refusalOf } from './link-services.js';

/** These end the license here, though the session's entitlement takes no notice of some. */
const ENDINGS: readonly (string | undefined)[] = ['reset', 'disconnected', 'unavailable'];

const interference = (): BlazeauthError =>
  new BlazeauthError(
    'shutdown',
    'The application logged out of the session, closed it or changed it. Licensing connects again.',
    {
      retryable: true,
      kind: 'setup',
    },
  );

const watched = new WeakSet<LinkContext>();

/** Tells the link chart what happens to its session. Nothing counts once the session speaks for somebody else. */
export const watch = fromLink((services) => {
  const { session, link, runtime, report } = services;

  function hearEntitlement(entitlement: EntitlementData): void {
    const denial = denialOf(services, entitlement);
    const approval = approvalOf(services);
    if (denial) report({ type: denial.verdict?.retry === 'soon' ? 'denied' : 'revoked', failure: denial });
    else if (approval) report({ type: 'confirmed', approval });
    // The session's own grace has a reason. It is not licensing's, which starts when a question or the connection fails.
    else if (!entitlement.reason) report({ type: 'abandoned', failure: failureOf(services, interference()) });
  }

  function hearPanel({ name, content }: PanelEvent): void {
    const snapshot = session.getSnapshot();
    const { app } = snapshot.context;
    const { version } = content;
    if (name === 'AppVersionChanged' && app && version)
      return report({ type: 'published', app: { ...app, version } });
    const verdict = verdictOfName(name);
    const isAccount = !isKey(link.proof as Sealed);
    // After its grace, and during a new authorization, the session's entitlement is `none` and shows no change.
    const isMissedBySession = isAccount && selectEntitlement(snapshot).status === 'none';
    if (verdict?.reason === 'expired' && isMissedBySession)
      report({ type: 'ranOut', now: runtime.time.now() });
    const isEnding = ENDINGS.includes(verdict?.reason);
    if (isEnding || (verdict && !isAccount)) {
      // A panel event about this key also fails a pending authorization, whose answer may never come.
      report({ type: isEnding ? 'failed' : 'overtaken', failure: failureOf(services, refusalOf(name)) });
    }
  }

  function hear(notice: SessionNotice): void {
    const snapshot = session.getSnapshot();
    if (notice.type === 'session.entitlement' && notice.entitlement === selectEntitlement(snapshot)) {
      hearEntitlement(notice.entitlement);
    } else if (notice.type === 'session.panel') hearPanel(notice.event.reveal() as PanelEvent);
    else if ((notice.type === 'session.reconnecting' || notice.type === 'session.shutdown') && notice.error) {
      report({ type: 'failed', failure: failureOf(services, notice.error) });
    } else if (notice.type === 'session.error' && isInDoubt(snapshot)) {
      report({ type: 'abandoned', failure: failureOf(services, notice.error) });
    }
  }

  /** Says whether the session is still ours, and gives the link up if it is not. */
  function checkOwner(): boolean {
    const snapshot = session.getSnapshot();
    if (snapshot.hasTag('down') || isOurs(services)) return true;
    report({ type: 'failed', failure: { ...failureOf(services, interference()), redials: null } });
    return false;
  }

  // React restarts a stopped actor with the input that it had. The session has then lost its socket before this listens.
  if (watched.has(link)) {
    const message = 'The licensing actor was stopped, which closed its connection.';
    const error = new BlazeauthError('connection_lost', message, { retryable: true });
    report({ type: 'failed', failure: failureOf(services, error) });
  }
  watched.add(link);

  const subscriptions = [
    session.on('*', (notice) => checkOwner() && hear(notice)),
    session.subscribe((snapshot) => {
      const isUnsubscribed =
        snapshot.hasTag('ready') && snapshot.hasTag('authorized') && !snapshot.context.subscribed;
      if (checkOwner() && isUnsubscribed)
        report({ type: 'abandoned', failure: failureOf(services, interference()) });
    }),
  ];
  return () => subscriptions.forEach((subscription) => subscription.unsubscribe());
});

/** Whether something has put the server's last answer in doubt, and no later answer has come. */
function isInDoubt({ children }: SessionSnapshot): boolean {
  const entitlement = children['entitlement']?.getSnapshot() as AnyMachineSnapshot | undefined;
  return !!entitlement && (entitlement.matches({ valid: 'inGrace' }) || entitlement.matches('none'));
}
