import { setTimeout as sleep } from 'node:timers/promises';
import { startEmulator } from '../../emulator/index.js';
import { createSession } from '../../index.js';
import type { Context } from '../context.js';
import { EXIT } from '../exit-code.js';
import { narrate } from '../output/narrate.js';
import { tourOf } from '../demo/tour.js';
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
  const session = createSession({ ...emulator.options, inspect, reconnect: !inspect || { minDelay: BEAT } });
  try {
    if (inspect) emulator.faults.delay(BEAT);
    output.result(
      { event: 'start', ...emulator.options },
      [['bold', 'A tour of blazeauth-session']],
      [`The server is the built-in emulator, in the ${emulator.dialect} dialect, on 127.0.0.1.`],
    );
    narrate(session, ({ data, line }) => output.result(data, [INDENT, ...line]));
    await pause(2);

    for (const [index, { title, code, run }] of tourOf({ emulator, session, signal, pause }).entries()) {
      const heading = ['bold', `${index + 1}. ${title}`] as const;
      output.result({ event: 'step', title, code }, [], [heading], [INDENT, ['dim', `> ${code}`]]);
      const outcome = await run();
      output.result({ event: 'outcome', outcome }, [INDENT, ['green', '✓ '], outcome]);
      await pause(2);
    }
  } finally {
    session.actor.stop();
    await emulator.close();
  }

  const next = inspect
    ? "Click a line of the inspector's timeline to see the charts at that moment."
    : 'Add --inspect to watch the statecharts live (in a clone: npm run inspect).';
  output.result({ event: 'end', ok: true }, [], [next]);
  return inspect ? keepInspectorUp(context) : EXIT.good;
}
