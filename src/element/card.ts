import type { LockReason } from '../licensing/contract.js';
import { describeLicensing, situationOf } from '../licensing/describe-licensing.js';
import type { Credentials } from '../protocol/arguments.js';
import { create, createIcon, write, type IconName } from './dom.js';
import type { GateSentences } from './gate-sentences.js';

export type Form = 'key' | 'account';
export type Lock = LockReason | 'missingLevel';

/** All that the card shows. */
export interface CardState {
  readonly view: Form | Lock;
  /** The words of the `sign-in` attribute. */
  readonly methods: readonly string[];
  readonly canGoBack: boolean;
  readonly isBusy: boolean;
  /** How the user's last attempt in this view ended, if it left them here. */
  readonly outcome: { readonly error?: unknown } | undefined;
}

export interface CardActions {
  activate(proof: string | Credentials): void;
  refresh(): void;
  /** Opens a form, or with none goes back. */
  open(form?: Form): void;
}

export interface Card {
  readonly element: HTMLElement;
  show(state: CardState, sentences: GateSentences): void;
  focus(): void;
  /** Forgets what was typed. */
  clear(): void;
}

const ICONS: Partial<Record<CardState['view'], IconName>> = {
  key: 'key',
  account: 'account',
  offline: 'offline',
  paused: 'pause',
  expired: 'time',
  clock: 'time',
};

export const formOf = (method: string | undefined): Form => (method === 'key' ? 'key' : 'account');
const isForm = (view: string): view is Form => view === 'key' || view === 'account';

function createField(name: string, attributes: Record<string, string>) {
  const caption = create('span');
  const input = create('input', {
    part: 'input',
    name,
    spellcheck: 'false',
    autocapitalize: 'none',
    autocorrect: 'off',
    'aria-describedby': 'error',
    ...attributes,
  });
  return { caption, input, label: create('label', { part: 'label' }, caption, input) };
}

/** The key form, the account form and the explanation of a lock. They share their elements, so focus survives. */
export function createCard(actions: CardActions): Card {
  const icon = createIcon();
  const title = create('h2', { part: 'title', id: 'title', tabindex: '-1', 'aria-describedby': 'message' });
  const message = create('p', { part: 'message', id: 'message' });
  const name = createField('username', { autocomplete: 'username' });
  const password = createField('password', { type: 'password', autocomplete: 'current-password' });
  const key = createField('key', { autocomplete: 'off', dir: 'ltr' });
  const fields = [name, password, key];
  const error = create('p', { part: 'error', id: 'error', role: 'alert' });
  const outcome = create('p', { part: 'outcome', role: 'status' });
  const primary = create('button', { part: 'button primary' });
  const other = create('button', { part: 'button secondary', type: 'button' });
  const back = create('button', { part: 'button secondary', type: 'button' });
  const labels = fields.map(({ label }) => label);
  const form = create('form', { part: 'form' }, ...labels, error, primary, other, back, outcome);
  const element = create(
    'div',
    { role: 'group', 'aria-labelledby': 'title' },
    create('slot', { name: 'logo' }, icon.element),
    title,
    message,
    form,
    create('slot', { name: 'footer' }),
  );
  let shown: CardState | undefined;

  function credentials(methods: readonly string[]): Credentials {
    const login = name.input.value.trim();
    const isEmail = methods.includes('email') && (!methods.includes('login') || /.@./.test(login));
    const license = (!key.label.hidden && key.input.value.trim()) || undefined;
    return { ...(isEmail ? { email: login } : { login }), password: password.input.value, license };
  }

  function otherForm({ view, methods }: CardState): Form | undefined {
    return methods.map(formOf).find((candidate) => candidate !== view);
  }

  form.addEventListener('submit', (event) => {
    event.preventDefault();
    if (!shown || shown.isBusy) return;
    if (!isForm(shown.view)) actions.refresh();
    else actions.activate(shown.view === 'key' ? key.input.value : credentials(shown.methods));
  });
  other.addEventListener('click', () => shown && actions.open(otherForm(shown)));
  back.addEventListener('click', () => actions.open());
  // The page sees these as aimed at the gate, not at a field, so its shortcuts would fire.
  for (const type of ['keydown', 'keypress', 'keyup']) {
    for (const { input } of fields) {
      input.addEventListener(type, (event) => {
        if (!/^(Tab|Escape)$/.test((event as KeyboardEvent).key)) event.stopPropagation();
      });
    }
  }

  function showFields(state: CardState, text: GateSentences): void {
    const { view, methods, isBusy } = state;
    const problem = state.outcome?.error === undefined ? undefined : situationOf(state.outcome.error);
    const wasKeyShown = shown?.view === view && !key.label.hidden;
    name.label.hidden = password.label.hidden = view !== 'account';
    key.label.hidden = !(view === 'key' || (view === 'account' && (wasKeyShown || problem === 'needsKey')));
    for (const { input, label } of fields) {
      const blamed = input === key.input ? /^(wrong|odd|used)Key$/ : /^wrongAccount$/;
      input.required = !label.hidden && (input !== key.input || view === 'key');
      input.readOnly = isBusy;
      input.setAttribute('aria-invalid', String(blamed.test(problem ?? '')));
    }
    const isKeyNew = view === 'account' && !wasKeyShown && !key.label.hidden;
    if (isKeyNew && element.matches(':focus-within')) key.input.focus();
    const hasEmail = methods.includes('email');
    const either = hasEmail ? text.loginOrEmailLabel : text.loginLabel;
    name.input.inputMode = hasEmail ? 'email' : 'text';
    write(name.caption, methods.includes('login') ? either : text.emailLabel);
    write(password.caption, text.passwordLabel);
    write(key.caption, text.keyLabel);
  }

  /** The title, the message, the main button, the same while busy, and the button to the other form. */
  function wordsOf(state: CardState, text: GateSentences): [string, string, string, string, string] {
    const { view } = state;
    if (view === 'key')
      return [text.keyTitle, text.signedOut, text.activate, text.activating, text.useAccount];
    if (view === 'account') {
      return [text.accountTitle, text.accountPrompt, text.signIn, text.signingIn, text.useKey];
    }
    const another = otherForm(state) === 'key' ? text.anotherKey : text.anotherAccount;
    return [text[`${view}Title`], text[view], text.tryAgain, text.trying, another];
  }

  function show(state: CardState, sentences: GateSentences): void {
    const { view, isBusy } = state;
    const [heading, sentence, action, busyAction, otherAction] = wordsOf(state, sentences);
    const failure = state.outcome?.error;
    const problem = failure === undefined ? '' : describeLicensing(failure, { sentences });
    element.setAttribute('part', isForm(view) ? 'card' : 'card locked');
    icon.draw(ICONS[view] ?? 'lock');
    // A lock comes unasked, so it is announced.
    if (isForm(view)) message.removeAttribute('role');
    else message.setAttribute('role', 'alert');
    write(title, heading);
    write(message, sentence);
    showFields(state, sentences);
    write(error, isForm(view) ? problem : '');
    error.hidden = !isForm(view);
    write(outcome, state.outcome && !isForm(view) ? problem || sentences.unchanged : '');
    write(primary, isBusy ? busyAction : action);
    // A button that is truly disabled would drop the focus.
    primary.setAttribute('aria-disabled', String(isBusy));
    write(other, otherAction);
    other.hidden = !otherForm(state);
    write(back, sentences.back);
    back.hidden = !state.canGoBack;
    shown = state;
  }

  return {
    element,
    show,
    // Never a button: the user may be in the middle of typing when a lock comes.
    focus: () => (fields.find(({ label }) => !label.hidden)?.input ?? title).focus(),
    clear: () => form.reset(),
  };
}
