// Stands in for the vendor's control panel. It speaks only to the example's server, never to the application.
const { sample } = await (await fetch('/emulator.json')).json();

const SAMPLES = {
  'A pro key': sample.license,
  'A basic key': sample.spareLicense,
  'An expired key': sample.expiredLicense,
  'An account and its password': `${sample.login}\n${sample.password}`,
};
const ACTIONS = {
  pause: ['Pause the pro key', 'The pro key is paused.'],
  unpause: ['Unpause it', 'The pro key is not paused.'],
  down: ['Take the service down', 'The service is down. Try a reload.'],
  up: ['Bring it back', 'The service is up.'],
};

const add = (parent, tag, textContent = '') =>
  parent.appendChild(Object.assign(document.createElement(tag), { textContent }));

const panel = add(document.body, 'aside');
add(panel, 'h2', 'The vendor’s panel');
const list = add(panel, 'dl');
for (const [name, value] of Object.entries(SAMPLES)) {
  add(list, 'dt', name);
  add(list, 'dd', value);
}
for (const [action, [label, result]] of Object.entries(ACTIONS)) {
  add(panel, 'button', label).addEventListener('click', async () => {
    await fetch(`/panel/${action}`, { method: 'POST' });
    output.textContent = result;
  });
}
const output = add(panel, 'output', 'Activate the pro key, then try these, or open a second tab.');
