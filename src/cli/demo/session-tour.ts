import { createHash } from 'node:crypto';
import { untilAborted } from '../../base/until-aborted.js';
import type { EntitlementStatus, Session } from '../../index.js';
import { formatBytes } from '../output/format.js';
import { CLIENT_ID, type Stage, type TourStep } from './stage.js';

/** One session, call by call. Whatever the steps report was read from it. */
export function sessionTour({ emulator, signal, pause }: Stage, session: Session): readonly TourStep[] {
  const { apiKey, faults, panel, sample } = emulator;
  const call = { signal };

  async function hasProOnce(status: EntitlementStatus): Promise<boolean> {
    const change = new Promise<void>((resolve) => {
      session.on('entitlement', (entitlement) => entitlement.status === status && resolve());
    });
    await untilAborted(signal, change);
    return session.hasLevel('pro');
  }

  return [
    {
      title: 'Ask the balancer for a node, and connect',
      code: 'await session.connect()',
      run: async () => `Connected to ${(await session.connect(call)).endpoint}`,
    },
    {
      title: 'Initialize, for which the server allows 15 s',
      code: 'await session.initialize({ apiKey, clientId })',
      async run() {
        const { name, version } = await session.initialize({ apiKey, clientId: CLIENT_ID }, call);
        return `The application is ${name} ${version}`;
      },
    },
    {
      title: 'Authorize with a license key',
      code: 'await session.authorizeByLicense(key)',
      async run() {
        await session.authorizeByLicense(sample.license, call);
        return `hasLevel('pro') is ${session.hasLevel('pro')}`;
      },
    },
    {
      title: 'Read a variable',
      code: `await session.getVariable('${sample.variable}')`,
      run: async () => JSON.stringify(await session.getVariable(sample.variable, call)),
    },
    {
      title: 'Hear the vendor pause the license in the panel, then unpause it',
      code: "session.on('entitlement', lockOrUnlock)",
      async run() {
        await session.setPanelEventsSubscription(true, call);
        panel.pauseLicense(sample.license);
        const whilePaused = await hasProOnce('paused');
        await pause(2);
        panel.unpauseLicense(sample.license);
        return `hasLevel('pro') went ${whilePaused}, then ${await hasProOnce('valid')}`;
      },
    },
    {
      title: 'Download a protected file',
      code: `await session.download('${sample.file}')`,
      async run() {
        // Held half way, or it would stream for too short a time to be seen.
        const release = faults.file({ stallAt: emulator.file(sample.file).size / 2 });
        const [bytes] = await Promise.all([session.download(sample.file, call), pause(3).then(release)]);
        const checksum = createHash('sha256').update(bytes).digest('hex');
        return `${formatBytes(bytes.length)}, verified: SHA-256 ${checksum.slice(0, 16)}…`;
      },
    },
    {
      title: 'Survive a link that is cut in the middle of a call',
      code: `await session.getVariable('${sample.protectedVariable}')`,
      async run() {
        faults.dropNext('getVariable');
        return `The caller saw only a delay: ${await session.getVariable(sample.protectedVariable, call)}`;
      },
    },
    {
      title: 'Shut down',
      code: 'await session.shutdown()',
      async run() {
        await session.shutdown(call);
        return `The session is ${session.state}, and could connect again`;
      },
    },
  ];
}
