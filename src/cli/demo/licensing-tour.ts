import { untilAborted } from '../../base/until-aborted.js';
import type { Licensing, LicensingSnapshot } from '../../licensing/index.js';
import { formatExpiry } from '../output/format.js';
import type { Line } from '../output/output.js';
import type { Stage, TourStep } from './stage.js';

export interface LicensingStage extends Stage {
  /** Starts the application, which is closed again when the tour ends. */
  open(): Promise<Licensing>;
}

export function describeSnapshot({ status, reason, levels, offlineUntil }: LicensingSnapshot): Line {
  if (status !== 'active') return [['yellow', status], reason ? ` (${reason})` : ''];
  const link = offlineUntil ? `offline, allowed until ${formatExpiry(new Date(offlineUntil))}` : 'online';
  return [['green', status], `: ${levels.join(', ')}, ${link}`];
}

/** The life of a licensed application. Whatever the steps report was read from its licensing. */
export function licensingTour({ emulator, open, signal, pause }: LicensingStage): readonly TourStep[] {
  const { faults, panel, sample } = emulator;
  let licensing: Licensing;
  let restoreService: () => void;

  async function hasProOnce(isReached: (snapshot: LicensingSnapshot) => boolean): Promise<boolean> {
    const change = new Promise<void>((resolve) => licensing.subscribe((now) => isReached(now) && resolve()));
    await untilAborted(signal, change);
    return licensing.hasLevel('pro');
  }

  return [
    {
      title: 'Start the application for the first time',
      code: 'await openLicensing({ appName, apiKey, offlineFor: 3 * DAY })',
      run: async () =>
        `hasLevel('pro') is ${(licensing = await open()).hasLevel('pro')}, so it asks for a key`,
    },
    {
      title: 'Activate, once',
      code: 'await licensing.activate(key)',
      async run() {
        await licensing.activate(sample.license, { signal });
        return `hasLevel('pro') is ${licensing.hasLevel('pro')}, and the key is remembered`;
      },
    },
    {
      title: 'Restart while the service is down',
      code: 'await openLicensing({ appName, apiKey, offlineFor: 3 * DAY })',
      async run() {
        await licensing.close();
        restoreService = faults.failLookups(100);
        licensing = await open();
        const { isOnline } = await licensing.refresh();
        return `isOnline is ${isOnline}, and hasLevel('pro') is still ${licensing.hasLevel('pro')}`;
      },
    },
    {
      title: 'The service returns',
      code: '// The application does nothing',
      async run() {
        restoreService();
        return `It checked again by itself: hasLevel('pro') is ${await hasProOnce(({ isOnline }) => isOnline)}`;
      },
    },
    {
      title: 'The vendor pauses the license in the panel, then unpauses it',
      code: '// The application does nothing',
      async run() {
        panel.pauseLicense(sample.license);
        const whilePaused = await hasProOnce(({ status }) => status === 'locked');
        await pause(2);
        panel.unpauseLicense(sample.license);
        const afterwards = await hasProOnce(({ status }) => status === 'active');
        await pause(2);
        await licensing.close();
        return `hasLevel('pro') went ${whilePaused}, then ${afterwards}`;
      },
    },
  ];
}
