import 'global-jsdom/register';
import * as assert from 'uvu/assert';
import { defineLicenseGate } from '../../src/element/index.js';
import { suiteOf } from '../support/harness.js';
import { fullScriptedLicensing } from './scripted-licensing.js';

const test = suiteOf("the two elements in jsdom, as an application's own tests run them");

test('a click on the button makes one call, a new user is announced, and the children are shown', async () => {
  const licensing = fullScriptedLicensing({ status: 'signedOut' });
  const heard = [];
  document.addEventListener('userchange', ({ detail }) => heard.push(detail.user.name));
  defineLicenseGate(licensing);
  document.body.innerHTML = '<blazeauth-gate>Paid</blazeauth-gate><blazeauth-account></blazeauth-account>';
  const [gate, account] = [...document.body.children].map((element) => element.shadowRoot);

  gate.querySelector('[name=key]').value = 'A-KEY';
  gate.querySelector('[part~=primary]').click();
  licensing.calls[0].reject({ statusName: 'LicenseNotFound' });
  // A timer that is set now runs after the one that submits in a sandbox.
  await new Promise((resolve) => setTimeout(resolve));
  assert.is(licensing.calls.length, 1);

  licensing.set({ status: 'active', user: { kind: 'key', id: 'one', name: 'KEY' } });
  assert.equal([heard, gate.querySelector('slot:not([name])').hidden], [['KEY'], false]);
  assert.match(account.textContent, 'Key ending in KEY');
  document.body.replaceChildren();
  assert.is(licensing.listeners.size, 0);
});

test.run();
