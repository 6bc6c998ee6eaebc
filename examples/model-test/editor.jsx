// The component under test: an editor whose export is a paid feature.
import { describeLicensing } from 'blazeauth-session/licensing';
import { useLicensing } from 'blazeauth-session/react';
import { useState } from 'react';

export function Editor() {
  const license = useLicensing();
  const canExport = license.hasLevel('pro');
  if (license.status === 'checking') return null;

  return (
    <main>
      <textarea aria-label="Document" />
      <button disabled={!canExport}>Export</button>
      {license.status === 'locked' && <p role="status">{describeLicensing(license)}</p>}
      {license.status !== 'active' && <KeyForm activate={license.activate} />}
      {license.status !== 'signedOut' && <button onClick={license.signOut}>Sign out</button>}
    </main>
  );
}

function KeyForm({ activate }) {
  const [key, setKey] = useState('');
  const [problem, setProblem] = useState('');

  function submit(event) {
    event.preventDefault();
    setProblem('');
    activate(key).catch((error) => setProblem(describeLicensing(error)));
  }

  return (
    <form onSubmit={submit}>
      <input aria-label="License key" value={key} onChange={(event) => setKey(event.target.value)} />
      <button>Activate</button>
      {problem && <p role="alert">{problem}</p>}
    </form>
  );
}
