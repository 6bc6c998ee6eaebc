// Plays the user and the vendor against a chart that invokes the session: npm run example:parent
import { Sealed, createSessionMachine } from 'blazeauth-session';
import { startEmulator } from 'blazeauth-session/testing';
import { createActor, waitFor } from 'xstate';
import { createEditorMachine } from './editor-machine.mjs';

const emulator = await startEmulator();
const { apiKey, options, panel, sample } = emulator;
const editor = createActor(
  createEditorMachine(createSessionMachine(options), { apiKey, clientId: 'example-device' }),
);

const screenOf = ({ value, context }) => [value.signedIn ?? value, context.note].filter(Boolean).join(': ');
editor.select(screenOf).subscribe(console.log);
console.log(screenOf(editor.start().getSnapshot()));

const enter = (key) => editor.send({ type: 'key.entered', license: new Sealed(key) });

const story = [
  ['the user enters an expired key', () => enter(sample.expiredLicense), 'signedOut'],
  ['the user enters a good key', () => enter(sample.license), 'signedIn.unlocked'],
  ['the vendor pauses the license', () => panel.pauseLicense(sample.license), 'signedIn.locked'],
  ['the vendor unpauses it', () => panel.unpauseLicense(sample.license), 'signedIn.unlocked'],
  ['the vendor disconnects the user', () => panel.disconnect(), 'signedOut'],
];

for (const [caption, act, state] of story) {
  console.log(`> ${caption}`);
  act();
  await waitFor(editor, (snapshot) => snapshot.matches(state) && snapshot.context.note !== undefined);
}

editor.stop();
await emulator.close();
