import { soon } from '../base/soon.js';
import type { Flow } from './flow.js';
import { isDrawn, isWithin } from './tree.js';

// Gates of one document that follow one licensing show one card and one warning between them.

const gates = new Map<HTMLElement, Flow>();
/** The gate that took the card last. Another that still shows one gives it up. */
let newest: WeakRef<HTMLElement> | undefined;

export function setPeer(host: HTMLElement, flow: Flow): void {
  if (flow.licensing) gates.set(host, flow);
  else gates.delete(host);
}

/** The gates beside this one that are in this state, the oldest first. One that cannot be seen does not count. */
function peersOf(host: HTMLElement, { licensing }: Flow, state: 'card' | 'open'): HTMLElement[] {
  const isPeer = ([other, flow]: [HTMLElement, Flow]): boolean =>
    other.ownerDocument === host.ownerDocument &&
    flow.licensing === licensing &&
    flow.state.matches(state) &&
    (isDrawn(other) || !isDrawn(host));
  return [...gates].filter(isPeer).map(([other]) => other);
}

export function isCardTaken(host: HTMLElement, flow: Flow): boolean {
  if (newest?.deref() === host && flow.state.matches('card')) return false;
  // This gate is about to hide a card that is among its children.
  return peersOf(host, flow, 'card').some((other) => !isWithin(other, host));
}

export function isNoticeTaken(host: HTMLElement, flow: Flow): boolean {
  return (peersOf(host, flow, 'open')[0] ?? host) !== host;
}

/** Has the other gates judge again, after this one has changed what it shows or gone out of view. */
export function tellPeers(host: HTMLElement, hasCard: boolean): void {
  if (hasCard) newest = new WeakRef(host);
  soon(() => {
    for (const [other, flow] of gates) if (other !== host) flow.update();
  });
}
