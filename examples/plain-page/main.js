import { defineLicenseGate } from 'blazeauth-session/element';
import { browserCipher, createLicensing } from 'blazeauth-session/licensing';
import { service } from '../playground/service.js';

// The cipher lets an account be remembered.
defineLicenseGate(
  createLicensing({ ...service, appName: 'notes', offlineFor: 3 * 86_400_000, cipher: browserCipher() }),
);

const notes = document.querySelector('textarea');

function countWords() {
  document.querySelector('#words').textContent = notes.value.match(/\S+/g)?.length ?? 0;
}

notes.addEventListener('input', countWords);

// The gate only hides its children, so one user's work must be cleared before the next sees it.
document.addEventListener('userchange', () => {
  notes.value = '';
  countWords();
});
