import type { Entitlement, Session } from '../../index.js';
import { formatExpiry } from './format.js';
import type { Line } from './output.js';
import { messageOf } from './report-failure.js';

/** Something that happened to a session, for a program and for a person. */
export interface Happening {
  readonly data: { readonly event: string };
  readonly line: Line;
}

function describe({ status, levels, expiresAt, reason }: Entitlement): Line {
  if (status !== 'valid') return [['yellow', status], reason ? ` (${reason})` : ''];
  const until = expiresAt ? `until ${formatExpiry(expiresAt)}` : 'with no expiry';
  return [['green', status], `: ${levels.join(', ') || 'no levels'}, ${until}`];
}

/** Tells of each state, panel event, change of entitlement and recovery, as it comes. */
export function narrate(session: Session, tell: (happening: Happening) => void): void {
  // A session announces a new entitlement just before the panel event behind it, and a reader expects the cause first.
  const held: Happening[] = [];
  const release = (): void => held.splice(0).forEach(tell);
  function say(event: string, details: object, ...line: Line): void {
    held.splice(event === 'panel' ? 0 : held.length, 0, {
      data: { event, ...details },
      line: [['dim', event.padEnd(13)], ...line],
    });
    if (event === 'entitlement') queueMicrotask(release);
    else release();
  }

  session.on('state', (state) => say('state', { state }, ['cyan', state]));
  session.on('entitlement', (entitlement) => say('entitlement', entitlement, ...describe(entitlement)));
  session.on('panel', (panel) => {
    const content = Object.keys(panel.content).length > 0 ? ` ${JSON.stringify(panel.content)}` : '';
    say('panel', panel, ['bold', panel.name], ` (event ${panel.type})${content}`);
  });
  session.on('reconnecting', ({ attempt, error }) => {
    // The rest of the message is a remedy, which the session is already applying.
    const cause = error ? `: ${messageOf(error).split(/\.(?: |$)/)[0]}` : '';
    say('reconnecting', { attempt, error }, ['yellow', `attempt ${attempt}`], cause);
  });
  session.on('reconnected', ({ resumed }) =>
    say('reconnected', { resumed }, resumed ? 'resumed the same session' : 'started a new session'),
  );
  session.on('error', (error) => say('error', { message: error.message }, ['red', error.message]));
}
