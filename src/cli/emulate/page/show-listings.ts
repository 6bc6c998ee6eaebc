import type { Listings } from '../listings.js';
import { drawOffers, offerButton } from './buttons.js';
import { button, capitalized, element, find, itemAfter, setText, showRows } from './dom.js';
import { SECTIONS, type Section } from './sections.js';

type Name = keyof Listings;

/** Only one page of rows is drawn, which keeps a long listing quick. */
const PAGE_SIZE = 25;
const NAMES = Object.keys(SECTIONS) as Name[];
const numbers = new Intl.NumberFormat('en');

function drawRow(section: Section<object>, row: object): HTMLElement {
  const cells = Object.entries(section.columns).map(([heading, cellOf]) =>
    element('td', { 'data-heading': heading }, ...cellOf(row)),
  );
  return element(
    'tr',
    {},
    ...cells,
    element('td', {}, drawOffers(section.nameOf(row), section.offersFor(row))),
  );
}

function contains(row: object, query: string): boolean {
  const texts = Object.values(row).flat();
  return texts.some((text) => typeof text === 'string' && text.toLowerCase().includes(query));
}

/** Sets up the tabs, the search and the pager. Returns the function that shows new data in them. */
export function createListings(): (listings: Listings) => void {
  const search = find<HTMLInputElement>('#search');
  const tabs = new Map(NAMES.map((name) => [name, drawTab(name)]));
  let listings: Listings | undefined;
  let open: Name;
  let page = 0;

  function drawTab(name: Name): HTMLElement {
    const attributes = { role: 'tab', id: `tab-${name}`, 'aria-controls': 'listing' };
    const tab = button(`${capitalized(name)} `, () => select(name), attributes);
    tab.append(element('span', { class: 'count' }));
    tab.addEventListener('keydown', (event) => {
      const next = itemAfter(event.key, ['ArrowLeft', 'ArrowRight'], NAMES, name);
      if (!next) return;
      event.preventDefault();
      select(next);
      tabs.get(next)?.focus();
    });
    return tab;
  }

  function select(name: Name): void {
    open = name;
    history.replaceState(null, '', `#${name}`);
    for (const [each, tab] of tabs) {
      tab.ariaSelected = String(each === name);
      tab.tabIndex = each === name ? 0 : -1;
    }
    const { columns, offers } = SECTIONS[name];
    const headings = [...Object.keys(columns), element('span', { class: 'unseen' }, 'Actions')];
    find('thead').replaceChildren(
      element('tr', {}, ...headings.map((text) => element('th', { scope: 'col' }, text))),
    );
    find('#listing').setAttribute('aria-labelledby', `tab-${name}`);
    find('#listing-actions').replaceChildren(
      ...offers.map((offer, index) =>
        offerButton(offer, { class: index === 0 && name !== 'sessions' ? 'primary' : '' }),
      ),
    );
    search.value = '';
    search.placeholder = search.ariaLabel = `Search ${name}`;
    show(0);
  }

  function show(wantedPage = page): void {
    if (!listings) return;
    for (const [name, tab] of tabs) setText(tab.lastElementChild!, numbers.format(listings[name].length));
    const section = SECTIONS[open] as Section<object>;
    const query = search.value.trim().toLowerCase();
    const all: readonly object[] = listings[open];
    // The newest come first once there are several pages, so that a row is in sight when it has just been added.
    const ordered = all.length > PAGE_SIZE ? all.toReversed() : all;
    const found = query ? ordered.filter((row) => contains(row, query)) : ordered;
    const lastPage = Math.max(0, Math.ceil(found.length / PAGE_SIZE) - 1);
    page = Math.max(0, Math.min(wantedPage, lastPage));
    const first = page * PAGE_SIZE;
    const rows = found.slice(first, first + PAGE_SIZE);
    showRows(find('tbody'), rows, (row) => drawRow(section, row));
    find('table').hidden = rows.length === 0;
    setText(find('#empty'), rows.length > 0 ? '' : query ? 'Nothing matches this search.' : section.empty);
    find('#pager').hidden = lastPage === 0;
    const [from, to, total] = [first + 1, first + rows.length, found.length].map((count) =>
      numbers.format(count),
    );
    setText(find('#range'), `${from} to ${to} of ${total}`);
    // A disabled button would lose the focus.
    find('#previous').ariaDisabled = String(page === 0);
    find('#next').ariaDisabled = String(page === lastPage);
  }

  find('#tabs').append(...tabs.values());
  search.addEventListener('input', () => show(0));
  find('#previous').addEventListener('click', () => show(page - 1));
  find('#next').addEventListener('click', () => show(page + 1));
  select(NAMES.find((name) => location.hash === `#${name}`) ?? 'licenses');
  return (next) => {
    listings = next;
    show();
  };
}
