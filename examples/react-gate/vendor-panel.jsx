const ACTIONS = {
  pause: 'Pause the license',
  unpause: 'Unpause it',
  cut: 'Cut the link',
  disconnect: 'Disconnect the user',
};

/** Stands in for the vendor's control panel. It speaks only to serve.mjs, never to the session. */
export function VendorPanel({ sample }) {
  return (
    <aside className="card" aria-label="The vendor's panel">
      <header>
        <h1>The vendor’s panel</h1>
      </header>
      <dl>
        <dt>A pro key</dt>
        <dd>{sample.license}</dd>
        <dt>A basic key</dt>
        <dd>{sample.spareLicense}</dd>
        <dt>An expired key</dt>
        <dd>{sample.expiredLicense}</dd>
      </dl>
      <p>Activate the pro key, then try these.</p>
      <div className="actions">
        {Object.entries(ACTIONS).map(([action, label]) => (
          <button key={action} onClick={() => fetch(`/panel/${action}`, { method: 'POST' })}>
            {label}
          </button>
        ))}
      </div>
    </aside>
  );
}
