import type { GateContext, GateEvent } from '../../machines/gate/setup.js';
import { Sealed } from '../../machines/sealed.js';
import { describeLicensing, situationOf } from '../licensing/describe-licensing.js';
import { SIGN_OUT, type CardContent, type Command, type Detail } from './card-content.js';
import { create, createIcon, write, writeOrHide } from './dom.js';
import { createFields } from './fields.js';
import type { FlowState, Scene } from './flow.js';
import { onSubmit } from './on-submit.js';
import { focusedNear, hasFocus } from './tree.js';

export interface Card {
  readonly element: HTMLElement;
  show(content: CardContent, state: FlowState, scene: Scene): void;
  /** Also forgets what was typed. */
  hide(): void;
  focus(): void;
}

interface Shown {
  readonly content: CardContent;
  readonly context: GateContext;
  readonly scene: Scene;
}

/** The most that any card has. */
const SECONDARY_BUTTONS = 3;

/** The text for the alert under the fields, and the one for the status line under the buttons. */
function reportOf({ content, context: { outcome, view }, scene }: Shown): [error: string, status: string] {
  const { snapshot, settings } = scene;
  const text = settings.sentences;
  if (outcome?.error) {
    const error = outcome.error.reveal();
    const sentence =
      view === 'signUp' && outcome.needsKey ? text.signUpNeedsKey : describeLicensing(error, settings);
    return outcome.method === 'refresh' || outcome.method === 'signOut' ? ['', sentence] : [sentence, ''];
  }
  if (outcome?.method === 'redeem') return ['', text.redeemed];
  if (outcome?.method === 'refresh' && content.kind === 'locked') return ['', text.unchanged];
  // These two are known without a call, and hold until something changes on this device.
  const isLocal = snapshot.problem?.kind === 'storage' || snapshot.problem?.kind === 'setup';
  return ['', isLocal && snapshot.status === 'signedOut' ? describeLicensing(snapshot, settings) : ''];
}

function showDetails(list: HTMLElement, details: readonly Detail[]): void {
  list.hidden = details.length === 0;
  // Rows that stay as they are keep a selection, such as of the device's id.
  if (list.textContent === details.map(([label, value]) => label + value).join('')) return;
  const rowOf = ([label, value, part = '']: Detail): HTMLElement =>
    create(
      'div',
      {},
      create('dt', {}, label),
      create('dd', { part: `value ${part}`.trim() }, create('bdi', {}, value)),
    );
  list.replaceChildren(...details.map(rowOf));
}

function showLink(link: HTMLAnchorElement, label: string, address: string | false | undefined): void {
  writeOrHide(link, address ? label : '');
  if (address) link.href = address;
  else link.removeAttribute('href');
}

/** Draws any card. All cards share their elements, so the focus survives a change. */
export function createCard(send: (event: GateEvent) => void): Card {
  const icon = createIcon();
  const title = create('h2', { part: 'title', id: 'title', tabindex: '-1', 'aria-describedby': 'message' });
  const message = create('p', { part: 'message', id: 'message' });
  const details = create('dl', { part: 'details' });
  const fields = createFields();
  const error = create('p', { part: 'error', id: 'error', role: 'alert' });
  const outcome = create('p', { part: 'outcome', role: 'status' });
  const checking = create('p', { part: 'checking' });
  const primary = create('button', { part: 'button primary' });
  const secondary = Array.from({ length: SECONDARY_BUTTONS }, () =>
    create('button', { part: 'button secondary', type: 'button' }),
  );
  const [buy, support] = ['buy', 'support'].map((name) =>
    create('a', { part: `link ${name}`, target: '_blank', rel: 'noopener noreferrer' }),
  ) as [HTMLAnchorElement, HTMLAnchorElement];
  const links = create('p', { class: 'links' }, buy, support);
  const userName = create('bdi');
  const signOut = create('button', { part: 'button sign-out', type: 'button' });
  const user = create('div', { part: 'user' }, userName, signOut);
  const choices = create('div', { class: 'choices' }, ...secondary);
  const form = create('form', { part: 'form' }, ...fields.elements, error, primary, choices, outcome);
  const element = create(
    'div',
    { role: 'group', 'aria-labelledby': 'title', hidden: '' },
    create('header', { role: 'none' }, create('slot', { name: 'logo' }, icon.element), title, message),
    details,
    form,
    checking,
    links,
    user,
    create('slot', { name: 'footer' }),
  );
  const commands = new Map<HTMLElement, Command | undefined>();
  let shown: Shown | undefined;

  // Never a button, nor a field of a lock: the user may be in the middle of typing when a lock comes.
  const focus = (): void => ((!shown?.content.kind && fields.next()) || title).focus();

  function press(button: HTMLElement): void {
    const command = commands.get(button);
    if (!command || !shown) return;
    if ('method' in command) {
      const proof =
        button === primary && shown.content.fields ? fields.read(shown.scene.settings) : undefined;
      return send({ type: 'call', method: command.method, argument: new Sealed(proof) });
    }
    send({ type: 'choose', form: command.form });
    // Safari gives a clicked button no focus to hand on.
    focus();
  }

  onSubmit(form, primary, () => press(primary));
  for (const button of [...secondary, signOut]) button.addEventListener('click', () => press(button));
  form.addEventListener('input', () => send({ type: 'edit' }));

  function showButtons({ content, context, scene }: Shown, isBusy: boolean): void {
    const others = content.secondary.filter((command) => !!command);
    commands.set(primary, content.primary).set(signOut, content.user === undefined ? undefined : SIGN_OUT);
    secondary.forEach((button, index) => commands.set(button, others[index]));
    for (const [button, command] of commands) {
      const isRunning =
        isBusy && command !== undefined && 'method' in command && command.method === context.method;
      writeOrHide(button, command && scene.settings.sentences[isRunning ? command.busyLabel : command.label]);
      // A button that is truly disabled would drop the focus.
      button.setAttribute('aria-disabled', String(isRunning));
    }
    choices.hidden = others.length === 0;
  }

  function forgetTyping({ context: now, content }: Shown, before: Shown | undefined): void {
    const was = before?.context;
    const isSpent = now.outcome !== was?.outcome && now.outcome?.error === null && now.method !== 'refresh';
    if (now.view === was?.view && now.userId === was.userId && !isSpent) return;
    const keepsName = [content, before?.content].every(
      (each) => each?.fields === 'signIn' || each?.fields === 'signUp',
    );
    fields.clear(keepsName && now.userId === was?.userId);
  }

  function show(content: CardContent, state: FlowState, scene: Scene): void {
    const { context } = state;
    const { settings } = scene;
    const before = shown;
    const hadFocus = hasFocus(element);
    const isBusy = state.matches({ card: 'calling' });
    const failure = context.outcome?.error ? situationOf(context.outcome.error.reveal()) : undefined;
    shown = { content, context, scene };
    const [errorText, statusText] = reportOf(shown);

    element.hidden = false;
    element.setAttribute('part', `card ${content.kind ?? ''}`.trim());
    icon.draw(content.icon);
    if (content.kind === 'locked') message.setAttribute('role', 'alert');
    else message.removeAttribute('role');
    write(title, content.title);
    write(message, content.message);
    showDetails(details, content.details ?? []);
    forgetTyping(shown, before);
    const isSending = isBusy && context.method !== 'refresh';
    fields.show(
      { form: content.fields, asksForKey: context.asksForKey, isBusy: isSending, failure },
      settings,
    );
    write(error, errorText);
    error.hidden = !content.fields;
    write(outcome, statusText);
    showButtons(shown, isBusy);
    writeOrHide(checking, content.isStillChecking ? settings.sentences.stillChecking : '');
    showLink(buy, settings.sentences.buy, (content.offersPurchase || context.asksForKey) && settings.buyUrl);
    showLink(
      support,
      settings.sentences.support,
      (content.offersSupport || !!failure) && settings.supportUrl,
    );
    links.hidden = buy.hidden && support.hidden;
    writeOrHide(userName, content.user);
    user.hidden = signOut.hidden;

    const isNew = context.view !== before?.context.view || context.asksForKey !== before.context.asksForKey;
    if (hadFocus && (isNew || focusedNear(element)?.closest('[hidden]'))) focus();
  }

  return {
    element,
    show,
    focus,
    hide() {
      element.hidden = true;
      shown = undefined;
      fields.clear(false);
    },
  };
}
