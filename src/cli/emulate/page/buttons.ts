import { button, data, element, find, itemAfter, refocus } from './dom.js';
import { isDestructive, labelOf, needsForm, perform, type Offer } from './perform.js';
import { toast } from './toast.js';

const GAP = 4;

function openMenu(opener: HTMLElement, offers: readonly Offer[]): void {
  const menu = find('#menu');
  const close = (): void => {
    menu.hidePopover();
    refocus(opener);
  };
  const items = offers.map((offer) =>
    button(labelOf(offer) + (needsForm(offer) ? '…' : ''), () => (close(), perform(offer)), {
      role: 'menuitem',
      tabindex: '-1',
      class: isDestructive(offer) ? 'danger' : '',
    }),
  );
  menu.replaceChildren(...items);
  menu.ariaLabel = opener.ariaLabel;
  menu.onkeydown = (event) => {
    const next = itemAfter<Element | null>(
      event.key,
      ['ArrowUp', 'ArrowDown'],
      items,
      document.activeElement,
    );
    if (next) refocus(next);
    else if (event.key === 'Escape' || event.key === 'Tab') close();
    if (next) event.preventDefault();
  };
  menu.showPopover();
  const { top, right, bottom } = opener.getBoundingClientRect();
  const fitsBelow = bottom + GAP + menu.offsetHeight <= innerHeight;
  menu.style.top = `${scrollY + (fitsBelow ? bottom + GAP : Math.max(GAP, top - GAP - menu.offsetHeight))}px`;
  menu.style.left = `${Math.max(GAP, right - menu.offsetWidth)}px`;
  items[0]?.focus();
}

export function offerButton(offer: Offer, attributes: Readonly<Record<string, string>> = {}): HTMLElement {
  return button(labelOf(offer), () => perform(offer), attributes);
}

/** A button for the first offer, and a menu for the rest. `name` tells a screen reader what they apply to. */
export function drawOffers(name: string, [first, ...rest]: readonly Offer[]): HTMLElement {
  const more = {
    'aria-label': `More actions for ${name}`,
    'aria-haspopup': 'menu',
    'data-control': `more ${name}`,
  };
  return element(
    'div',
    { class: 'buttons' },
    !!first &&
      offerButton(first, { 'aria-label': `${labelOf(first)} ${name}`, 'data-control': `first ${name}` }),
    rest.length > 0 && button('More', (self) => openMenu(self, rest), more),
  );
}

/** A text that a click copies. */
export function copyable(text: string): HTMLElement {
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(text).then(
      () => toast(`Copied ${text}`),
      () => toast('The browser does not allow copying. Select the text instead.', true),
    );
  return button(data(text), copy, { class: 'copy', title: 'Copy', 'data-control': `copy ${text}` });
}
