import { defineLicenseGate } from 'blazeauth-session/element';
import { browserCipher, createLicensing } from 'blazeauth-session/licensing';
import { Licensed, LicensingProvider, useVariable } from 'blazeauth-session/react';
import { StrictMode, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { service } from '../playground/service.js';

// The cipher lets an account be remembered.
const licensing = createLicensing({
  ...service,
  appName: 'notes',
  offlineFor: 3 * 86_400_000,
  cipher: browserCipher(),
});
defineLicenseGate(licensing);

const links = { 'buy-url': 'https://example.com/buy', 'support-url': 'mailto:help@example.com' };

function Notes() {
  const [text, setText] = useState('');
  const greeting = useVariable('motd');
  return (
    <>
      <textarea
        aria-label="Your notes"
        placeholder={greeting.value}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      <blazeauth-gate level="pro" {...links}>
        <Licensed level="pro">
          <p className="pro">Pro statistics: {text.match(/\S+/g)?.length ?? 0} words</p>
        </Licensed>
      </blazeauth-gate>
    </>
  );
}

createRoot(document.querySelector('main')).render(
  <StrictMode>
    <h1>Notes</h1>
    <LicensingProvider licensing={licensing}>
      <blazeauth-gate sign-in="email login key" sign-up {...links}>
        <Licensed keepMounted>
          <Notes />
          <details>
            <summary>Manage license</summary>
            <blazeauth-account {...links} />
          </details>
        </Licensed>
      </blazeauth-gate>
    </LicensingProvider>
  </StrictMode>,
);
