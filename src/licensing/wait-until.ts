import type { AnyActorRef, SnapshotFrom } from 'xstate';
import type { LicensingChartSnapshot } from '../../machines/licensing/selectors.js';
import { observe } from './observe.js';
import type { LicensingActor } from './runtime.js';

/** Resolves when the chart has stopped or `isOver` holds, and never within one of its steps. */
export async function waitUntil<Actor extends AnyActorRef>(
  actor: Actor,
  isOver: (snapshot: SnapshotFrom<Actor>) => boolean,
): Promise<void> {
  // An event that a listener has sent waits for the end of the step that called the listener.
  await Promise.resolve();
  const { isRunning, onChange } = observe(actor);
  const isDone = (): boolean => !isRunning() || isOver(actor.getSnapshot());
  if (isDone()) return;
  return new Promise((resolve) => {
    const unsubscribe = onChange(() => isDone() && resolve(unsubscribe()));
  });
}

export const isAnswered = (snapshot: LicensingChartSnapshot): boolean => !snapshot.hasTag('asking');

/** Resolves when each request that has been made of the store has had its attempt, whatever came of it. */
export async function waitForStore(actor: LicensingActor): Promise<void> {
  await Promise.resolve();
  const requested = actor.getSnapshot().context.store?.requested ?? 0;
  await waitUntil(actor, ({ context }) => (context.store?.settled ?? 0) >= requested);
}

/** For a chart that tags its work `busy`. Any other actor has none. */
export async function waitWhileBusy(actor: AnyActorRef | undefined): Promise<void> {
  if (actor) await waitUntil(actor, (snapshot) => !snapshot.hasTag?.('busy'));
}
