import type { TrafficRow } from '../traffic.js';
import { data, element, find, showRows } from './dom.js';

const times = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });

function drawRequest({ at, connection, what, outcome, isFailure, fields }: TrafficRow): HTMLElement {
  const tone = isFailure ? 'bad' : outcome === 'Ok' ? 'good' : '';
  const details = fields.map(([name, value]) => element('span', {}, data(name, ''), ' ', data(value)));
  return element(
    'li',
    {},
    element('time', {}, times.format(at)),
    element('span', { class: 'connection' }, connection !== null && `#${connection}`),
    element('p', {}, element('b', {}, what), outcome !== '' && data(outcome, `outcome ${tone}`)),
    details.length > 0 && element('p', { class: 'details' }, ...details),
  );
}

/** Sets up the list of requests. Returns the function that shows the latest ones in it. */
export function createRequests(): (requests: readonly TrafficRow[]) => void {
  let latest: readonly TrafficRow[] = [];
  let cleared: TrafficRow | undefined;

  function show(requests: readonly TrafficRow[]): void {
    latest = requests;
    const rows = requests.slice(
      requests.findIndex(({ id, at }) => id === cleared?.id && at === cleared.at) + 1,
    );
    showRows(find('#requests'), rows.toReversed(), drawRequest);
    find('#requests').hidden = rows.length === 0;
    find('#quiet').hidden = rows.length > 0;
  }

  find('#clear').addEventListener('click', () => {
    cleared = latest.at(-1);
    show(latest);
  });
  return show;
}
