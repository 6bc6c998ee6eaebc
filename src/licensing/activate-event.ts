import type { ActivateEvent, ActivationKind } from '../../machines/licensing/events.js';
import { Sealed } from '../../machines/sealed.js';
import type { Credentials } from '../protocol/arguments.js';

export interface EventOptions {
  /** Any label. It comes back in the `licensing.activation` notice. */
  readonly ref?: string | undefined;
  /** In milliseconds, in place of licensing's. 0 or `Infinity` waits for ever. */
  readonly timeout?: number | undefined;
}

export function sealedEvent<Kind extends ActivationKind>(
  type: Kind,
  proof: unknown,
  { ref, timeout }: EventOptions = {},
): ActivateEvent<Kind> {
  // JSON has no Infinity.
  return { type, proof: new Sealed(proof), ref, timeout: timeout === Infinity ? 0 : timeout };
}

/**
 * The event that asks a licensing actor to activate a key or to sign in. The proof is sealed, so no inspector sees it.
 *
 * ```ts
 * actor.send(activateEvent(key, { ref: 'form' }));
 * ```
 */
export function activateEvent(proof: string | Credentials, options?: EventOptions): ActivateEvent {
  return sealedEvent('activate', proof, options);
}
