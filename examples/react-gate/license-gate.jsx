import { useSelector } from '@xstate/react';
import { selectEntitlement, selectHasLevel, sessionOf } from 'blazeauth-session';
import { useActionState } from 'react';

const LOCKED_BECAUSE = {
  valid: 'This license does not include the pro features.',
  paused: 'The vendor has paused this license.',
  expired: 'This license has run out.',
  revoked: 'The vendor has withdrawn this license.',
};

// An error's own message is written for developers.
const REFUSED_BECAUSE = {
  LicenseNotFound: 'This key is not known. Check it for a typing error.',
  LicenseExpired: LOCKED_BECAUSE.expired,
  LicensePaused: LOCKED_BECAUSE.paused,
  ClientIDMismatch: 'This key is in use on another device.',
};

/** Shows its children only while the license is valid and has this level. */
export function LicenseGate({ actor, identity, level, children }) {
  const isUnlocked = useSelector(actor, (snapshot) => selectHasLevel(snapshot, level));
  const { status } = useSelector(actor, selectEntitlement);
  const [attempt, activate, isBusy] = useActivation(actor, identity);
  if (status === 'none') return <KeyForm {...{ actor, attempt, activate, isBusy }} />;

  return (
    <>
      {isUnlocked ? (
        children
      ) : (
        // A renewal sends no event, and a license that was refused during a reconnect hears none.
        <form className="stage locked" action={activate}>
          <h2>Locked</h2>
          <p>{LOCKED_BECAUSE[status]}</p>
          <div className="row">
            <button name="license" value={attempt.license} disabled={isBusy}>
              Check again
            </button>
          </div>
        </form>
      )}
      <button onClick={() => sessionOf(actor).shutdown()}>Use another key</button>
    </>
  );
}

/** A form action that signs in afresh with the form's key. */
function useActivation(actor, identity) {
  return useActionState(async (_previous, form) => {
    const license = form.get('license').trim();
    const session = sessionOf(actor);
    try {
      // The old session may still be open, or redialling. However its shutdown ends, it is closed.
      await session.shutdown().catch(() => {});
      await session.open({ ...identity, license });
      return { license };
    } catch (error) {
      return { license, error };
    }
  }, {});
}

function KeyForm({ actor, attempt, activate, isBusy }) {
  const lastError = useSelector(actor, (snapshot) => snapshot.context.error);
  const error = attempt.error ?? lastError;

  return (
    <form className="stage" action={activate}>
      <h2>Enter your license key</h2>
      <div className="row">
        <input
          name="license"
          aria-label="License key"
          defaultValue={attempt.license}
          autoComplete="off"
          spellCheck={false}
          required
        />
        <button className="primary" disabled={isBusy}>
          Activate
        </button>
      </div>
      <p role="alert">{!isBusy && (REFUSED_BECAUSE[error?.statusName] ?? error?.message)}</p>
    </form>
  );
}
