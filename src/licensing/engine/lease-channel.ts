import { fromCallback } from 'xstate';
import type { ChannelEvent, Lease, LeaseInput } from '../../../machines/lease/chart.js';
import type { Sealed } from '../../../machines/sealed.js';
import { randomId } from '../../base/random-id.js';
import type { LicensingRuntime } from '../runtime.js';
import { listen } from '../web/listen.js';

/**
 * Keeps the lease in `localStorage`, which can be written as a page closes and needs no secure context. A stale read
 * or a failed write costs a second socket at worst.
 */
export const leaseChannel = fromCallback<ChannelEvent, LeaseInput>(({ input, receive, sendBack }) => {
  const { appName, time } = (input.runtime as Sealed<LicensingRuntime>).reveal();
  const name = `blazeauth-lease:${appName}`;
  const question = `${name}:ask`;

  function attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch {
      return undefined;
    }
  }

  function stored(): (Lease & { at: number }) | null {
    const lease = attempt(() => JSON.parse(localStorage.getItem(name) ?? 'null'));
    return lease?.status && typeof lease.term === 'number' && typeof lease.at === 'number' ? lease : null;
  }

  function read(): void {
    const lease = stored();
    const age = lease ? Math.abs(time.now() - lease.at) : 0;
    sendBack({ type: 'read', lease, age, isVisible: !document.hidden });
  }

  function release(): void {
    if (stored()?.holder === input.holder) attempt(() => localStorage.removeItem(name));
  }

  receive((event) => {
    if (event.type === 'read') read();
    else if (event.type === 'release') release();
    else if (event.type === 'write')
      attempt(() => localStorage.setItem(name, JSON.stringify({ ...event.lease, at: time.now() })));
    else attempt(() => (localStorage.setItem(question, randomId()), localStorage.removeItem(question)));
  });

  function hear(event: Event): void {
    const { key, newValue } = event as StorageEvent;
    if ((key ?? name) === name) read();
    else if (key === question && newValue) sendBack({ type: 'asked' });
  }

  const stops = [
    listen(['storage'], hear),
    listen(['visibilitychange'], read),
    listen(['pagehide', 'freeze'], () => sendBack({ type: 'suspend' })),
    listen(['pageshow', 'resume'], () => sendBack({ type: 'resume' })),
  ];
  read();
  return () => {
    release();
    for (const stop of stops) stop();
  };
});
