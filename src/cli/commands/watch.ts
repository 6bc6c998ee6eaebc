import { untilAborted } from '../../base/until-aborted.js';
import type { Session, Shutdown } from '../../index.js';
import type { Context } from '../context.js';
import { EXIT } from '../exit-code.js';
import { narrate, type Happening } from '../output/narrate.js';
import { withSession } from '../with-session.js';

/** Prints what happens to a session, through reconnects, until Ctrl-C or until the server ends it. */
export function watch(context: Context): Promise<number> {
  const { output, signal } = context;

  function print({ data, line }: Happening): void {
    const time = new Date();
    output.result({ time, ...data }, [['dim', time.toTimeString().slice(0, 9)], ' ', ...line]);
  }

  const observe = (session: Session): void => narrate(session, print);
  return withSession(context, { observe }, async ({ session }) => {
    const ended = new Promise<Shutdown>((resolve) => session.on('shutdown', resolve));
    await session.setPanelEventsSubscription(true, { signal });
    output.err.line('Listening to the panel. Ctrl-C stops.');
    const { error } = await untilAborted(signal, ended);
    if (error) throw error;
    return EXIT.good;
  });
}
