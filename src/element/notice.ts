import type { LicensingSnapshot } from '../licensing/contract.js';
import { describeLicensing, warningsOf, type Warning } from '../licensing/describe-licensing.js';
import { create, createIcon, write } from './dom.js';
import type { GateSentences } from './gate-sentences.js';

/** A start from the record is checked behind, and that check usually makes the warning needless. */
const QUIET_START = 3000;
/** Timers stand still while a device sleeps, so a long wait is taken in steps. */
const LONGEST_WAIT = 60_000;

export interface Notice {
  readonly element: HTMLElement;
  show(snapshot: LicensingSnapshot, sentences: GateSentences, locale: string | undefined): void;
  hide(): void;
}

/** The quiet line above the children when the license or the offline allowance is about to end. */
export function createNotice(onDismiss: () => void): Notice {
  const icon = createIcon();
  const cross = createIcon('dismiss-icon');
  const text = create('span');
  const dismiss = create('button', { part: 'button dismiss', type: 'button' }, cross.element);
  const bar = create('div', { part: 'notice', hidden: '' }, icon.element, text, dismiss);
  const dismissed = new Set<Warning['name']>();
  let due: Warning | undefined;
  let quietUntil: number | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  cross.draw('cross');
  dismiss.addEventListener('click', () => {
    if (due) dismissed.add(due.name);
    bar.hidden = true;
    onDismiss();
  });

  function show(snapshot: LicensingSnapshot, sentences: GateSentences, locale: string | undefined): void {
    const now = Date.now();
    const quiet = (quietUntil = Math.min(quietUntil ?? Infinity, now + QUIET_START)) - now;
    const warnings = warningsOf(snapshot);
    const current = warnings.filter(({ from }) => from <= now);
    for (const name of dismissed)
      if (!current.some((warning) => warning.name === name)) dismissed.delete(name);
    due = quiet > 0 ? undefined : current[0];
    bar.hidden = !due || dismissed.has(due.name);
    icon.draw(due?.name === 'offlineEnding' ? 'offline' : 'time');
    write(text, due ? describeLicensing(snapshot, { sentences, locale }) : '');
    dismiss.setAttribute('aria-label', sentences.dismiss);

    clearTimeout(timer);
    const waits = warnings.map(({ from }) => Math.max(from - now, quiet)).filter((wait) => wait > 0);
    if (waits.length === 0) return;
    timer = setTimeout(() => show(snapshot, sentences, locale), Math.min(LONGEST_WAIT, ...waits));
  }

  return {
    element: create('div', { role: 'status' }, bar),
    show,
    hide() {
      clearTimeout(timer);
      quietUntil = undefined;
      bar.hidden = true;
    },
  };
}
