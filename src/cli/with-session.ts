import { createSession } from '../session/create-session.js';
import type {
  Account,
  AppInfo,
  CallOptions,
  License,
  SignIn,
  Session,
  SessionOptions,
  SessionState,
} from '../index.js';
import type { Channel } from './output/channel.js';
import type { Context } from './context.js';
import { formatDuration } from './output/format.js';
import { readSignIn, sessionOptionsOf } from './input/read-sign-in.js';

export interface SignedIn {
  readonly session: Session;
  readonly app: AppInfo;
  readonly clientId: string;
  /** Absent when the flags named no license and no account. */
  readonly user: License | Account | undefined;
}

export interface SessionPlan extends Pick<SessionOptions, 'reconnect'> {
  /** Runs before connecting. The default shows the step that is under way on a terminal. */
  readonly observe?: (session: Session) => void;
}

const ACTIVITIES: Partial<Record<SessionState, string>> = {
  balancerLookup: 'Asking the balancer…',
  connecting: 'Connecting…',
  awaitingInit: 'Initializing…',
  initialized: 'Waiting for the server…',
  backingOff: 'Reconnecting…',
};

// Time for a close frame to cross a slow link, and still prompt after Ctrl-C.
const HASTY_CLOSE = 300;

function showActivity(session: Session, channel: Channel): void {
  session.on('state', (state) => ACTIVITIES[state] && channel.status(ACTIVITIES[state]));
  // This wait often outlasts the timeout, whose error would not name the cause.
  session.on('reconnecting', ({ error }) => {
    if (error?.code !== 'rate_limited') return;
    const wait = error.retryAfter ? formatDuration(error.retryAfter) : 'it to pass';
    channel.line(['yellow', 'note: '], `The server's rate limit was reached. Waiting for ${wait}.`);
  });
}

/** Authorizes with the license or the credentials, if there are any. */
function authorize(
  session: Session,
  { license, credentials }: SignIn,
  call?: CallOptions,
): Promise<License | Account> | undefined {
  if (license !== undefined) return session.authorizeByLicense(license, call);
  return credentials && session.authorizeByCredentials(credentials, call);
}

/** Signs in as the flags say, runs `work`, and shuts down whatever happens. */
export async function withSession<Result>(
  context: Context,
  { reconnect, observe }: SessionPlan,
  work: (signedIn: SignedIn) => Promise<Result> | Result,
): Promise<Result> {
  const { flags, output, signal } = context;
  const signIn = await readSignIn(context);
  const inspect = await context.inspector();
  const session = createSession({ ...sessionOptionsOf(flags), reconnect, inspect });
  if (observe) observe(session);
  else showActivity(session, output.err);

  try {
    await session.connect({ signal });
    const app = await session.initialize(signIn, { signal });
    const user = await authorize(session, signIn, { signal });
    return await work({ session, app, clientId: signIn.clientId, user });
  } finally {
    output.err.clearStatus();
    await session.shutdown(signal.aborted ? { timeout: HASTY_CLOSE } : {}).catch(() => {});
  }
}
