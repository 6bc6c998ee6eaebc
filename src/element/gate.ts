import type { LicensingHandle, LicensingUser } from '../licensing/contract.js';
import { describeLicensing, describeWarning } from '../licensing/describe-licensing.js';
import { warningsOf } from '../licensing/warnings.js';
import { createBar } from './bar.js';
import type { CardContent } from './card-content.js';
import { createCard } from './card.js';
import { createChildren } from './children.js';
import { create, createIcon, write } from './dom.js';
import { createFlow, type FlowState, type FlowView, type Scene } from './flow.js';
import { formCard, formOf, isForm } from './form-cards.js';
import { liftCardWhenBlocked } from './lift-card.js';
import { lockCard, lockOf, type Lock } from './lock-cards.js';
import { isCardTaken, isNoticeTaken, setPeer, tellPeers } from './peers.js';
import type { Host } from './settings.js';
import { hasFocus } from './tree.js';

/** The `userchange` event. `user` is null after a sign-out, and for a handle that names no user. */
export type UserChangeEvent = CustomEvent<{ readonly user: LicensingUser | null }>;

const PLACES = ['checking', 'open', 'standingBy', 'card'] as const;
const placeOf = (state: FlowState) => PLACES.find((place) => state.matches(place));

function contentOf(view: string, scene: Scene): CardContent {
  return isForm(view) ? formCard(view, scene) : lockCard(view as Lock, scene);
}

/** Fills the shadow root of `<blazeauth-gate>`. It returns the function that sets which licensing it follows. */
export function createGate(host: Host, root: ShadowRoot): (licensing: LicensingHandle | undefined) => void {
  const flow = createFlow(host, { judge, render });
  const progress = create('p', { part: 'progress', role: 'status', tabindex: '-1' });
  const card = createCard(flow.send);
  const children = createChildren();
  const cross = createIcon('dismiss-icon');
  const dismiss = create('button', { part: 'button dismiss', type: 'button' }, cross.element);
  const notice = createBar('notice', dismiss);
  const claim = create('button', { part: 'button secondary', type: 'button' });
  const summary = createBar('summary', claim);
  // A gate that comes into view may be the only one that can be seen. jsdom has no such observer.
  const visibility = globalThis.IntersectionObserver && new IntersectionObserver(onVisibility);
  let stopLifting: (() => void) | undefined;

  cross.draw('cross');
  dismiss.addEventListener('click', () => {
    flow.send({ type: 'dismiss' });
    children.focus(true);
  });
  claim.addEventListener('click', () => {
    flow.send({ type: 'claim' });
    card.focus();
  });
  root.append(progress, card.element, summary.element, create('div', { role: 'status' }, notice.element));
  root.append(...children.elements);

  function onVisibility(): void {
    flow.update();
    tellPeers(host, false);
  }

  function accessOf({ snapshot: { status, levels } }: Scene): 'checking' | 'open' | 'shut' {
    if (status !== 'active') return status === 'locked' || status === 'signedOut' ? 'shut' : 'checking';
    const level = host.getAttribute('level');
    if (level === null || flow.licensing?.hasLevel(level)) return 'open';
    // With the level listed, its time has just run out, and the next snapshot will say why.
    return levels.includes(level) ? 'checking' : 'shut';
  }

  function judge(scene: Scene): ReturnType<FlowView['judge']> {
    const { snapshot, settings } = scene;
    // The card goes to the gate in which the user is at work.
    const isInUse = flow.state.matches('open') && hasFocus(host);
    return {
      access: accessOf(scene),
      view: snapshot.status === 'signedOut' ? formOf(settings.methods[0]) : lockOf(snapshot),
      isCardTaken: !isInUse && isCardTaken(host, flow),
    };
  }

  function showNotice(state: FlowState, { snapshot, settings }: Scene): void {
    const { facts, dismissed } = state.context;
    const due = warningsOf(snapshot).find(
      ({ name }) => facts.warnings.includes(name) && !dismissed.includes(name),
    );
    const warning = state.matches({ open: 'warning' }) && !isNoticeTaken(host, flow) ? due : undefined;
    notice.element.hidden = !warning;
    dismiss.setAttribute('aria-label', settings.sentences.dismiss);
    if (!warning) return;
    const isOffline = warning.sentence === 'offlineEnding' || warning.sentence === 'workingOffline';
    notice.element.classList.toggle('quiet', warning.name === 'problem');
    notice.show(
      isOffline ? 'offline' : warning.name === 'expiry' ? 'time' : 'alert',
      describeWarning(warning, settings),
    );
  }

  function announceUser({ snapshot }: Scene): void {
    children.forgetFocus();
    const detail = { user: snapshot.user ?? null };
    const { CustomEvent } = host.ownerDocument.defaultView ?? globalThis;
    host.dispatchEvent(new CustomEvent('userchange', { detail, bubbles: true, composed: true }));
  }

  function render(state: FlowState, before: FlowState, scene: Scene): void {
    const { snapshot, settings } = scene;
    const { context } = state;
    const [place, placeBefore] = [placeOf(state), placeOf(before)];
    const hadFocus = hasFocus(host);
    const noticeHadFocus = hasFocus(notice.element);

    if (place !== 'open') children.hide({ isConnected: !!flow.licensing, isShut: place !== 'checking' });
    // Before the children are shown, so that the page can clear them first.
    if (before.context.userId !== undefined && context.userId !== before.context.userId) announceUser(scene);
    if (place === 'open') children.show(settings.sentences.active);
    showNotice(state, scene);

    progress.hidden = place !== 'checking';
    write(
      progress,
      snapshot.status === 'checking' ? describeLicensing(snapshot, settings) : settings.sentences.checking,
    );
    if (place === 'card') card.show(contentOf(context.view, scene), state, scene);
    else card.hide();
    summary.element.hidden = place !== 'standingBy';
    write(claim, settings.sentences.showCard);
    if (place === 'standingBy') summary.show('lock', contentOf(context.facts.view, scene).message);

    if (place === placeBefore) return void (noticeHadFocus && notice.element.hidden && children.focus(true));
    stopLifting?.();
    stopLifting = place === 'card' ? liftCardWhenBlocked(card.element, card.focus) : undefined;
    tellPeers(host, place === 'card');
    if (place === 'open') children.focus(hadFocus);
    else if (hadFocus) (place === 'card' ? card : place === 'checking' ? progress : claim).focus();
  }

  return (licensing) => {
    flow.follow(licensing);
    setPeer(host, flow);
    if (licensing) visibility?.observe(host);
    else visibility?.disconnect();
  };
}
