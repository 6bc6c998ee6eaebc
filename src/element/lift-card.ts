import { create } from './dom.js';
import { focusedNear, hasFocus, lineageOf } from './tree.js';

/** True if a modal dialog that nobody can see has made the card inert. One that can be seen has a backdrop. */
function isBlocked(card: HTMLElement, focus: () => void): boolean {
  const page = card.ownerDocument;
  const { left, right, top, bottom } = card.getBoundingClientRect();
  const middle = (Math.max(top, 0) + Math.min(bottom, page.defaultView?.innerHeight ?? 0)) / 2;
  if (middle <= top || middle >= bottom) return false;
  if (page.elementFromPoint((left + right) / 2, middle) !== page.documentElement) return false;
  if ([...lineageOf(card)].some((element) => element.hasAttribute('inert'))) return false;
  const focused = focusedNear(card);
  focus();
  const takesFocus = hasFocus(card);
  focused?.focus({ preventScroll: true });
  return !takesFocus;
}

/**
 * A modal dialog in a closed shadow root cannot be found, and so cannot be closed. While one blocks the card, this
 * shows the card in a modal dialog above it. It returns a function that stops, and puts the card back.
 */
export function liftCardWhenBlocked(card: HTMLElement, focus: () => void): () => void {
  const page = card.ownerDocument;
  const dialog = create('dialog', { 'aria-labelledby': 'title' });
  const putBack = (): void => void (dialog.parentNode && dialog.replaceWith(card));

  function check(event?: Event): void {
    // On a blocked page, input reaches only the root or the body.
    if (event && event.target !== page.documentElement && event.target !== page.body) return;
    if (dialog.parentNode || !isBlocked(card, focus)) return;
    card.replaceWith(dialog);
    dialog.append(card);
    dialog.showModal();
    focus();
  }

  const inputs = ['pointermove', 'pointerdown', 'keydown'];
  dialog.addEventListener('close', putBack);
  for (const type of inputs) page.addEventListener(type, check);
  const first = setTimeout(check);
  return () => {
    clearTimeout(first);
    for (const type of inputs) page.removeEventListener(type, check);
    putBack();
  };
}
