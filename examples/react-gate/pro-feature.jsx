import { sessionOf } from 'blazeauth-session';
import { useActionState, useEffect, useState } from 'react';

/** What the license pays for: a variable from the server, and a protected file. */
export function ProFeature({ actor, variable, file }) {
  const session = sessionOf(actor);
  const [message, setMessage] = useState('…');

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    session.getVariable(variable, { signal }).then(setMessage, (error) => {
      if (!signal.aborted) setMessage(error.message);
    });
    return () => controller.abort();
  }, [session, variable]);

  const [outcome, download, isBusy] = useActionState(
    () =>
      session.download(file).then(
        (bytes) => `Verified ${bytes.length.toLocaleString('en')} bytes.`,
        (error) => error.message,
      ),
    '',
  );

  return (
    <form className="stage unlocked" action={download}>
      <h2>Pro features unlocked</h2>
      <p>{message}</p>
      <div className="row">
        <button className="primary" disabled={isBusy}>
          Download {file}
        </button>
        <output>{outcome}</output>
      </div>
    </form>
  );
}
