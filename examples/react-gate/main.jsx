import { useActorRef } from '@xstate/react';
import { createSessionMachine } from 'blazeauth-session';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { LicenseGate } from './license-gate.jsx';
import { ProFeature } from './pro-feature.jsx';
import { SessionStatus } from './session-status.jsx';
import { VendorPanel } from './vendor-panel.jsx';

// A real application has only its API key here, and a client id that it keeps for this device.
const { options, apiKey, sample } = await (await fetch('/emulator.json')).json();
const identity = { apiKey, clientId: 'example-browser' };
const machine = createSessionMachine(options);

function App() {
  const actor = useActorRef(machine);
  return (
    <main>
      <section className="card" aria-label="Your application">
        <header>
          <h1>Your application</h1>
          <SessionStatus actor={actor} />
        </header>
        <LicenseGate actor={actor} identity={identity} level="pro">
          <ProFeature actor={actor} variable={sample.variable} file={sample.file} />
        </LicenseGate>
      </section>
      <VendorPanel sample={sample} />
    </main>
  );
}

createRoot(document.getElementById('root')).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
