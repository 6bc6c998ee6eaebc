import { CHECKING } from '../licensing/checking-snapshot.js';
import type { LicensingHandle } from '../licensing/contract.js';
import { createCard, formOf, type CardState, type Form } from './card.js';
import { create, write } from './dom.js';
import { gateSentences, type GateSentences } from './gate-sentences.js';
import { createNotice } from './notice.js';
import { STYLES } from './styles.js';

type View = 'progress' | 'open' | CardState['view'];

export interface Gate {
  /** Follows this licensing from now on, or none, and brings the view up to date. */
  follow(licensing: LicensingHandle | undefined): void;
}

type Host = HTMLElement & { readonly sentences: Partial<GateSentences> | undefined };

function standingOf(licensing: LicensingHandle | undefined, level: string | null): View | 'signedOut' {
  const { status, reason, levels } = licensing?.getSnapshot() ?? CHECKING;
  if (status === 'locked') return reason ?? 'unavailable';
  if (status !== 'active') return status === 'signedOut' ? status : 'progress';
  if (level === null || licensing?.hasLevel(level)) return 'open';
  // With the level listed, its time has just run out, and the next snapshot will say why.
  return levels.includes(level) ? 'progress' : 'missingLevel';
}

function methodsOf(host: Host): string[] {
  return host.getAttribute('sign-in')?.match(/\b(key|login|email)\b/g) ?? ['key'];
}

function sentencesOf(host: Host): GateSentences {
  const given = Object.entries(host.sentences ?? {}).filter(([, text]) => typeof text === 'string');
  return { ...gateSentences, ...Object.fromEntries(given) };
}

/** A child that is modal or full screen, and merely hidden, would keep the whole page inert. */
function closeModals(host: Host): void {
  for (const dialog of host.querySelectorAll<HTMLDialogElement>('dialog[open]')) {
    if (dialog.matches(':modal')) dialog.close();
  }
  const { fullscreenElement } = document;
  if (fullscreenElement !== host && host.contains(fullscreenElement ?? null)) {
    document.exitFullscreen().catch(() => {});
  }
}

/** Fills the host's shadow root, and chooses between its children, progress and the card. */
export function createGate(host: Host): Gate {
  let licensing: LicensingHandle | undefined;
  let unsubscribe: (() => void) | undefined;
  let view: View = 'progress';
  /** The form that the user asked for. */
  let form: Form | undefined;
  /** The user's call that is under way. The view stays put until it ends. */
  let attempt: AbortController | undefined;
  let outcome: CardState['outcome'];

  const progress = create('p', { part: 'progress', role: 'status', tabindex: '-1' });
  /** Takes the focus when the card goes, so that Tab leads on into the children. */
  const entrance = create('p', { class: 'unseen', tabindex: '-1' });
  const children = create('slot', { hidden: '' });
  const notice = createNotice(enter);
  const card = createCard({
    activate: (proof) => void run((signal) => licensing?.activate(proof, { signal })),
    refresh: () => void run(() => licensing?.refresh()),
    open(next) {
      attempt?.abort();
      reset(next);
      render();
      // Safari gives a clicked button no focus to hand on.
      card.focus();
    },
  });
  card.element.hidden = entrance.hidden = true;
  entrance.addEventListener('blur', () => (entrance.hidden = true));

  const root = host.attachShadow({ mode: 'open' });
  // A strict Content Security Policy refuses a style element, but not this. jsdom lacks the method.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync?.(STYLES);
  root.adoptedStyleSheets = [sheet];
  root.append(progress, card.element, notice.element, entrance, children);

  function enter(): void {
    entrance.hidden = false;
    entrance.focus({ preventScroll: true });
  }

  function reset(next?: Form): void {
    form = next;
    attempt = outcome = undefined;
  }

  async function run(call: (signal: AbortSignal) => Promise<unknown> | undefined): Promise<void> {
    const own = (attempt = new AbortController());
    outcome = undefined;
    render();
    const ending = await call(own.signal)?.then(
      (): CardState['outcome'] => ({}),
      (error: unknown) => ({ error }),
    );
    if (attempt !== own) return;
    reset(ending?.error === undefined ? undefined : form);
    outcome = ending;
    render();
  }

  function render(): void {
    const methods = methodsOf(host);
    const sentences = sentencesOf(host);
    const standing = standingOf(licensing, host.getAttribute('level'));
    const hadFocus = host.matches(':focus-within');
    const before = view;
    if (standing === 'open') reset();
    if (!attempt) view = form ?? (standing === 'signedOut' ? formOf(methods[0]) : standing);
    if (view !== before) outcome = undefined;

    if (before === 'open' && view !== 'open') closeModals(host);
    children.hidden = view !== 'open';
    progress.hidden = view !== 'progress';
    card.element.hidden = view === 'open' || view === 'progress';
    write(progress, sentences.checking);
    write(entrance, sentences.active);
    if (view !== 'open' && view !== 'progress') {
      const canGoBack = form !== undefined && standing !== 'signedOut';
      card.show({ view, methods, canGoBack, isBusy: attempt !== undefined, outcome }, sentences);
    }
    if (view !== 'key' && view !== 'account') card.clear();
    if (view === 'open' && licensing) {
      notice.show(licensing.getSnapshot(), sentences, host.closest<HTMLElement>('[lang]')?.lang || undefined);
    } else notice.hide();

    if (view === before || !hadFocus) return;
    if (view === 'open') enter();
    else if (view === 'progress') progress.focus();
    else card.focus();
  }

  return {
    follow(next) {
      if (next !== licensing) {
        unsubscribe?.();
        licensing = next;
        reset();
        unsubscribe = next?.subscribe(render);
        next?.start?.();
      }
      render();
    },
  };
}
