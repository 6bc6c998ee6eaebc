// npm run example:test
import 'global-jsdom/register';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { cleanup, fireEvent, render, screen } from '@testing-library/react';
import { createLicensing } from 'blazeauth-session/licensing';
import { LicensingProvider } from 'blazeauth-session/react';
import { licensingPath, licensingPaths } from 'blazeauth-session/testing';
import { Editor } from './editor.jsx';

const editor = {
  start(options) {
    const licensing = createLicensing(options);
    render(
      <LicensingProvider licensing={licensing}>
        <Editor />
      </LicensingProvider>,
    );
  },
  activate(_app, key) {
    fireEvent.change(screen.getByLabelText('License key'), { target: { value: key } });
    fireEvent.click(screen.getByText('Activate'));
  },
  signOut: () => fireEvent.click(screen.getByText('Sign out')),
  // What must always hold. It is checked after every step of every path.
  check(_app, { step, status, isEntitled }) {
    const shows = (role) => document.querySelector(`[role=${role}]`) !== null;
    assert.equal(!screen.getByText('Export').disabled, isEntitled, 'Export is on for entitled users only');
    assert.equal(shows('status'), status === 'locked', 'A locked user is told why');
    if (step === 'the user enters a wrong key') assert.ok(shows('alert'), 'A wrong key is explained');
  },
  stop: cleanup,
};

for (const path of licensingPaths()) test(path.name, () => path.run(editor));

// A path of your own, for a story that deserves its own assertion.
test('a user whose license has run out reads so', () =>
  licensingPath(['the user activates', 'the license expires']).run({
    ...editor,
    check(_app, { reason }) {
      if (reason) assert.match(screen.getByRole('status').textContent, /expired/);
    },
  }));
