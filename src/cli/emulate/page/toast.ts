import { printable } from '../../output/printable.js';
import { find } from './dom.js';

const SHOWN_FOR = 5000;
let timer: ReturnType<typeof setTimeout> | undefined;

/** Says how an action went, for a few seconds. */
export function toast(text: string, isFailure = false): void {
  const box = find('#toast');
  box.textContent = printable(text);
  box.classList.toggle('failure', isFailure);
  clearTimeout(timer);
  timer = setTimeout(() => box.replaceChildren(), SHOWN_FOR);
}
