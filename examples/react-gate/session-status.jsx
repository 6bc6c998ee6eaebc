import { useSelector } from '@xstate/react';
import { selectIsRecovering, selectState } from 'blazeauth-session';

function selectTone(snapshot) {
  if (snapshot.hasTag('ready')) return 'good';
  return snapshot.hasTag('dialing') || selectIsRecovering(snapshot) ? 'busy' : 'off';
}

/** The session chart's present state. */
export function SessionStatus({ actor }) {
  const state = useSelector(actor, selectState);
  const tone = useSelector(actor, selectTone);
  return (
    <code className={`status ${tone}`} role="status" aria-label="Session state">
      {state}
    </code>
  );
}
