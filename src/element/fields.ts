import type { GateForm } from '../../machines/gate/setup.js';
import type { Situation } from '../licensing/sentences.js';
import { create, createIcon, write } from './dom.js';
import type { Proof } from './make-call.js';
import type { Settings } from './settings.js';

export interface FieldsState {
  readonly form: GateForm | undefined;
  readonly asksForKey: boolean;
  readonly isBusy: boolean;
  readonly failure: Situation | undefined;
}

export interface Fields {
  readonly elements: readonly HTMLElement[];
  show(state: FieldsState, settings: Settings): void;
  /** The key, or the credentials. */
  read(settings: Settings): Proof;
  /** The first field that is shown and empty. */
  next(): HTMLElement | undefined;
  clear(keepsName: boolean): void;
}

function createField(name: string, blamedFor: readonly Situation[], attributes: Record<string, string>) {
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
  // The page sees these as aimed at the gate, not at a field, so its shortcuts would fire.
  for (const type of ['keydown', 'keypress', 'keyup'] as const) {
    input.addEventListener(type, (event) => {
      if (event.key !== 'Tab' && event.key !== 'Escape') event.stopPropagation();
    });
  }
  const element = create('div', { class: 'field' }, create('label', { part: 'label' }, caption, input));
  return { caption, input, element, blamedFor };
}

/** The fields of every form. */
export function createFields(): Fields {
  // Not `type="email"`, which refuses or rewrites addresses outside ASCII.
  const name = createField('username', ['wrongAccount', 'badLogin', 'takenLogin'], {
    autocomplete: 'username',
    dir: 'auto',
  });
  const password = createField('password', ['wrongAccount', 'shortPassword'], {
    type: 'password',
    dir: 'ltr',
  });
  const key = createField('key', ['wrongKey', 'oddKey', 'usedKey'], { autocomplete: 'off', dir: 'ltr' });
  const fields = [name, password, key];
  const eye = createIcon('reveal-icon');
  const reveal = create('button', { part: 'button reveal', type: 'button' }, eye.element);

  function setRevealed(isRevealed: boolean): void {
    password.input.type = isRevealed ? 'text' : 'password';
    reveal.setAttribute('aria-pressed', String(isRevealed));
    eye.draw(isRevealed ? 'eyeShut' : 'eye');
  }

  setRevealed(false);
  reveal.addEventListener('click', () => setRevealed(password.input.type === 'password'));
  password.element.append(reveal);

  return {
    elements: fields.map(({ element }) => element),
    show({ form, asksForKey, isBusy, failure }, { methods, sentences: text }) {
      const isAccount = form === 'signIn' || form === 'signUp';
      name.element.hidden = password.element.hidden = !isAccount;
      key.element.hidden = isAccount ? !asksForKey : !form;
      for (const { input, element, blamedFor } of fields) {
        input.required = !element.hidden && !(isAccount && input === key.input);
        input.readOnly = isBusy;
        input.setAttribute('aria-invalid', String(blamedFor.some((each) => each === failure)));
      }
      // A password manager looks for a password field when the form is sent.
      if (isBusy) setRevealed(false);
      // No packet resets a password, so a new one can be checked for typing mistakes.
      reveal.hidden = form !== 'signUp';
      reveal.setAttribute('aria-label', text.showPassword);
      password.input.autocomplete = form === 'signUp' ? 'new-password' : 'current-password';
      const hasEmail = methods.includes('email');
      const withLogin = hasEmail ? text.loginOrEmailLabel : text.loginLabel;
      name.input.inputMode = hasEmail ? 'email' : 'text';
      write(name.caption, hasEmail && !methods.includes('login') ? text.emailLabel : withLogin);
      write(password.caption, text.passwordLabel);
      write(key.caption, text.keyLabel);
    },
    read({ methods }) {
      if (name.element.hidden) return key.input.value;
      const login = name.input.value.trim();
      const isEmail = methods.includes('email') && (!methods.includes('login') || /.@./.test(login));
      const license = (!key.element.hidden && key.input.value.trim()) || undefined;
      return { ...(isEmail ? { email: login } : { login }), password: password.input.value, license };
    },
    next: () => fields.find(({ element, input }) => !element.hidden && !input.value)?.input,
    clear(keepsName) {
      for (const field of fields) if (field !== name || !keepsName) field.input.value = '';
      setRevealed(false);
    },
  };
}
