import { setTimeout as sleep } from 'node:timers/promises';
import { startEmulator } from '../../emulator/index.js';
import { createSession } from '../../index.js';
import { memoryStore, openLicensing, type Licensing } from '../../licensing/index.js';
import type { Context } from '../context.js';
import { EXIT } from '../exit-code.js';
import { narrate } from '../output/narrate.js';
import { describeSnapshot, licensingTour } from '../demo/licensing-tour.js';
import { sessionTour } from '../demo/session-tour.js';
import { CLIENT_ID, type TourStep } from '../demo/stage.js';
import { keepInspectorUp } from '../with-inspector.js';

// Long enough to find the state that has just lit up, and for a browser to open before the first step.
const BEAT = 1200;
const INDENT = '   ';

/** Plays the tour against an emulator of its own, slowly if someone is watching the inspector. */
export async function demo(context: Context): Promise<number> {
  const { flags, output, signal } = context;
  const inspect = await context.inspector();
  const pause = (beats: number): Promise<void> => sleep(inspect ? beats * BEAT : 0, undefined, { signal });

  const emulator = await startEmulator({ dialect: flags.dialect });
  const stage = { emulator, signal, pause };
  const options = { ...emulator.options, inspect, reconnect: !inspect || { minDelay: BEAT } };
  // It outlasts the restart, and leaves nothing on the disk.
  const store = memoryStore();
  const actors: { stop(): unknown }[] = [];
  let count = 0;

  async function open(): Promise<Licensing> {
    const licensing = await openLicensing({
      ...options,
      appName: 'demo',
      apiKey: emulator.apiKey,
      clientId: CLIENT_ID,
      store,
      offlineFor: 3 * 86_400_000,
      retry: { minDelay: inspect ? 3 * BEAT : 100 },
      proxy: false,
    });
    actors.push(licensing.actor);
    let told = '';
    licensing.subscribe((snapshot) => {
      // Neither a renewal of the allowance is news, nor the `checking` that closing gives.
      const standing = `${snapshot.status} ${snapshot.isOnline}`;
      if (standing === told || snapshot.status === 'checking') return;
      told = standing;
      const label = ['dim', 'status'.padEnd(13)] as const;
      output.result({ event: 'licensing', ...snapshot }, [INDENT, label, ...describeSnapshot(snapshot)]);
    });
    return licensing;
  }

  async function play(steps: readonly TourStep[]): Promise<void> {
    for (const { title, code, run } of steps) {
      await pause(2);
      const heading = ['bold', `${++count}. ${title}`] as const;
      output.result({ event: 'step', title, code }, [], [heading], [INDENT, ['dim', `> ${code}`]]);
      const outcome = await run();
      output.result({ event: 'outcome', outcome }, [INDENT, ['green', '✓ '], outcome]);
    }
  }

  try {
    if (inspect) emulator.faults.delay(BEAT);
    output.result(
      { event: 'start', ...emulator.options },
      [['bold', 'A tour of blazeauth-session']],
      [`The server is the built-in emulator, in the ${emulator.dialect} dialect, on 127.0.0.1.`],
    );
    await play(licensingTour({ ...stage, open }));

    output.result(
      { event: 'part', part: 'session' },
      [],
      ['Licensing runs on a session, which you can also use by itself.'],
    );
    const session = createSession(options);
    actors.push(session.actor);
    narrate(session, ({ data, line }) => output.result(data, [INDENT, ...line]));
    await play(sessionTour(stage, session));
  } finally {
    for (const actor of actors) actor.stop();
    await emulator.close();
  }

  const next = inspect
    ? "Click a line of the inspector's timeline to see the charts at that moment."
    : 'Add --inspect to watch the statecharts live (in a clone: npm run inspect).';
  output.result({ event: 'end', ok: true }, [], [next]);
  return inspect ? keepInspectorUp(context) : EXIT.good;
}
