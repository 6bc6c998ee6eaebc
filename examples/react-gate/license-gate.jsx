import { useSelector } from '@xstate/react';
import { selectEntitlement, selectHasLevel, sessionOf } from 'blazeauth-session';
import { useActionState } from 'react';

const LOCKED_BECAUSE = {
  valid: 'This license does not include the pro features.',
  paused: 'The vendor has paused this license.',
  expired: 'This license has run out.',
  revoked: 'The vendor has withdrawn this license.',
};

/** Shows its children only while the license is valid and has this level. */
export function LicenseGate({ actor, identity, level, children }) {
  const isUnlocked = useSelector(actor, (snapshot) => selectHasLevel(snapshot, level));
  const { status } = useSelector(actor, selectEntitlement);
  if (status === 'none') return <KeyForm actor={actor} identity={identity} />;

  return (
    <>
      {isUnlocked ? (
        children
      ) : (
        <div className="stage locked">
          <h2>Locked</h2>
          <p>{LOCKED_BECAUSE[status]}</p>
        </div>
      )}
      <button onClick={() => sessionOf(actor).shutdown()}>Use another key</button>
    </>
  );
}

function KeyForm({ actor, identity }) {
  const lastError = useSelector(actor, (snapshot) => snapshot.context.error);
  const [attempt, activate, isBusy] = useActionState(async (_previous, form) => {
    const license = form.get('license').trim();
    const session = sessionOf(actor);
    try {
      // The form also shows while a session that has outlasted its grace is still redialling.
      await session.shutdown();
      await session.open({ ...identity, license });
      return { license };
    } catch (error) {
      return { license, error };
    }
  }, {});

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
      <p role="alert">{!isBusy && (attempt.error ?? lastError)?.message}</p>
    </form>
  );
}
