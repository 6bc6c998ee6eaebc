import { holdBackModals } from '../base/hold-back-modals.js';
import { create, write } from './dom.js';
import { focusedNear, hasFocus, isWithin } from './tree.js';

export interface Children {
  readonly elements: readonly HTMLElement[];
  /** Hides them, and keeps them from blocking the page with a modal dialog. */
  hide(gate: { readonly isConnected: boolean; readonly isShut: boolean }): void;
  show(announcement: string): void;
  /** Gives the focus back to the child that had it, or else leads it to the start of the children. */
  focus(hadFocus: boolean): void;
  /** Forgets which child had the focus. */
  forgetFocus(): void;
}

/** The gate's children, and the focus that they had when they were hidden. */
export function createChildren(): Children {
  /** Takes the focus when the card goes, so that Tab leads on into the children. */
  const entrance = create('p', { class: 'unseen', tabindex: '-1', hidden: '' });
  const slot = create('slot', { hidden: '' });
  let lastFocused: HTMLElement | undefined;
  let stopHolding: (() => void) | undefined;

  entrance.addEventListener('blur', () => (entrance.hidden = true));

  function stop(): void {
    stopHolding?.();
    stopHolding = undefined;
  }

  return {
    elements: [entrance, slot],
    hide({ isConnected, isShut }) {
      const focused = focusedNear(slot);
      if (!slot.hidden && isWithin(focused, slot)) lastFocused = focused;
      if (!isConnected) stop();
      // A dialog that opens as the page loads is still there for a returning user.
      else if (isShut || !slot.hidden) stopHolding ??= holdBackModals(slot);
      slot.hidden = true;
    },
    show(announcement) {
      stop();
      slot.hidden = false;
      write(entrance, announcement);
    },
    focus(hadFocus) {
      const child = lastFocused;
      lastFocused = undefined;
      if (!hadFocus && (!child || focusedNear(slot))) return;
      entrance.hidden = false;
      entrance.focus({ preventScroll: true });
      if (!child) return;
      child.focus();
      // A framework, or a gate inside this one, shows the child a moment later.
      setTimeout(() => hasFocus(entrance) && child.focus());
    },
    forgetFocus: () => (lastFocused = undefined),
  };
}
