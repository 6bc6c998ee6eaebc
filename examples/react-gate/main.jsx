import { defineLicenseGate } from 'blazeauth-session/element';
import { createLicensing } from 'blazeauth-session/licensing';
import { Licensed, LicensingProvider } from 'blazeauth-session/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { service } from '../playground/service.js';

const licensing = createLicensing({ ...service, appName: 'notes', offlineFor: 3 * 86_400_000 });
defineLicenseGate(licensing);

createRoot(document.querySelector('main')).render(
  <StrictMode>
    <h1>Notes</h1>
    <LicensingProvider licensing={licensing}>
      <blazeauth-gate level="pro" sign-in="key login">
        <Licensed level="pro">
          <textarea aria-label="Your notes" defaultValue="The pro editor is unlocked." />
          <button onClick={() => licensing.signOut()}>Sign out</button>
        </Licensed>
      </blazeauth-gate>
    </LicensingProvider>
  </StrictMode>,
);
