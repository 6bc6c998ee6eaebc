import { ACTIONS } from '../panel-actions.js';
import type { AppView } from '../panel-messages.js';
import { copyable, drawOffers } from './buttons.js';
import { send } from './connection.js';
import { button, capitalized, data, element, find, showRows } from './dom.js';
import { toast } from './toast.js';

type SwitchName = keyof AppView['switches'];

async function turn(name: SwitchName, isOn: boolean): Promise<void> {
  const failure = await (name === 'pause-app'
    ? send(isOn ? name : 'unpause-app', {})
    : send(name, { 'on|off': isOn ? 'on' : 'off' }));
  if (failure) toast(failure, true);
}

function drawSwitch(name: SwitchName): HTMLElement {
  const { label, does } = ACTIONS[name];
  const made = button(element('b', {}, label), (self) => turn(name, self.ariaChecked !== 'true'), {
    id: name,
    role: 'switch',
    'aria-label': label,
    'aria-describedby': `${name}-does`,
  });
  made.append(element('span', { id: `${name}-does` }, `${capitalized(does)}.`));
  return made;
}

export function showApp({ name, version, dialect, balancerUrl, apiKey, switches, events }: AppView): void {
  find('#app-name').replaceChildren(
    data(name, ''),
    ' ',
    data(version, 'chip'),
    data(`${dialect} dialect`, 'chip'),
  );
  showRows(find('#app-actions'), [version], () =>
    drawOffers('the application', [
      { action: 'version', defaults: { version } },
      { action: 'event', suggestions: { event: events } },
      { action: 'delete-app' },
    ]),
  );
  const settings = Object.entries({ 'Balancer URL': balancerUrl, 'API key': apiKey });
  showRows(find('#settings'), settings, ([term, value]) =>
    element('div', {}, element('dt', {}, term), element('dd', {}, copyable(value))),
  );
  showRows(find('#switches'), Object.keys(switches) as SwitchName[], drawSwitch);
  for (const [id, isOn] of Object.entries(switches)) find(`#${id}`).ariaChecked = String(isOn);
}
