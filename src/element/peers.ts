import { soon } from '../base/soon.js';
import type { Flow } from './flow.js';
import { isDrawn, isWithin } from './tree.js';

// Gates of one document that follow one licensing show one card between them.

const gates = new Map<HTMLElement, Flow>();
/** The gate that took the card last. Another that still shows one gives it up. */
let newest: WeakRef<HTMLElement> | undefined;

export function setPeer(host: HTMLElement, flow: Flow): void {
  if (flow.licensing) gates.set(host, flow);
  else gates.delete(host);
}

/** A card does not count if it cannot be seen, or is among the children that this gate is about to hide. */
export function isCardTaken(host: HTMLElement, { licensing }: Flow): boolean {
  if (newest?.deref() === host && gates.get(host)?.state.matches('card')) return false;
  return [...gates].some(
    ([other, flow]) =>
      !isWithin(other, host) &&
      other.ownerDocument === host.ownerDocument &&
      flow.licensing === licensing &&
      flow.state.matches('card') &&
      (isDrawn(other) || !isDrawn(host)),
  );
}

/** Has the other gates judge again, after this one has taken the card, given it up or gone out of view. */
export function tellPeers(host: HTMLElement, hasCard: boolean): void {
  if (hasCard) newest = new WeakRef(host);
  soon(() => {
    for (const [other, flow] of gates) if (other !== host) flow.update();
  });
}
