import type { BlazeauthError } from '../base/blazeauth-error.js';
import { meaningOf, type Cause } from '../protocol/meanings.js';
import type { LicensingSnapshot, ProblemKind } from './contract.js';
import { formatTime, formatWait } from './format-time.js';
import { licensingSentences, type LicensingSentences, type Situation } from './sentences.js';
import { warningsOf, type Warning } from './warnings.js';

export interface DescribeOptions {
  /** Replacements, by name. `{time}` stands for the moment that a warning is about, and `{wait}` for "in 5 minutes". */
  readonly sentences?: Partial<LicensingSentences> | undefined;
  /** How to write those, such as `'de'`. The default is the user's own. */
  readonly locale?: string | undefined;
}

const PROBLEMS: Readonly<Record<ProblemKind, Situation>> = {
  network: 'offline',
  service: 'serviceFault',
  quota: 'busy',
  rateLimit: 'rateLimited',
  storage: 'storage',
  setup: 'setup',
};

/** A cause that is not listed gets the sentence of its verdict, or else of its kind. */
const FAILURES: Partial<Record<Cause, Situation>> = {
  wrongKey: 'wrongKey',
  malformedKey: 'wrongKey',
  usedKey: 'usedKey',
  linkedKey: 'usedKey',
  wrongPassword: 'wrongAccount',
  malformedCredentials: 'wrongAccount',
  malformedLogin: 'badLogin',
  takenLogin: 'takenLogin',
  shortPassword: 'shortPassword',
  noValidLicense: 'needsKey',
  blacklistedAccount: 'blockedAccount',
  blacklistedDevice: 'blockedDevice',
  fullAccountQuota: 'noNewAccounts',
  // Another call or `close()` ended this one, so the network is not to blame.
  shutdown: 'failed',
};

function situationOfError(error: Partial<BlazeauthError>): Situation {
  const { cause, about, kind, verdict } = meaningOf(error);
  const situation = FAILURES[cause] ?? verdict?.reason;
  if (situation) return situation === 'wrongKey' && error.hasOddCharacters ? 'oddKey' : situation;
  // A reload cures neither a refused request, nor a mistake in the calling code.
  if (about === 'request' || (cause === 'localFault' && !error.kind)) return 'failed';
  return kind === 'rateLimit' && Number(error.retryAfter) > 0 ? 'rateLimitedFor' : PROBLEMS[kind];
}

function situationOfSnapshot({ status, reason, problem, user }: LicensingSnapshot): Situation {
  if (status === 'active') return status;
  if (status !== 'locked') return problem ? PROBLEMS[problem.kind] : status;
  // A verdict holds whatever is in the way, and a store that fails does not keep the server from answering.
  if (reason === 'offline' && problem && problem.kind !== 'storage') return PROBLEMS[problem.kind];
  if (user?.kind === 'account' && reason === 'expired') return 'noLicense';
  if (user?.kind === 'account' && reason === 'revoked') return 'accountRefused';
  return reason ?? 'failed';
}

function isSnapshot(subject: unknown): subject is LicensingSnapshot {
  return /^(checking|signedOut|active|locked)$/.test(String((subject as LicensingSnapshot | null)?.status));
}

/** The name of the sentence for a snapshot or an error, warnings aside. */
export function situationOf(subject: unknown): Situation {
  return isSnapshot(subject) ? situationOfSnapshot(subject) : situationOfError(subject ?? {});
}

export function describeWarning(
  { sentence, endsAt }: Warning,
  { sentences, locale }: DescribeOptions,
): string {
  return licensingSentences(sentences)[sentence].replaceAll('{time}', () => formatTime(endsAt, locale));
}

/**
 * A sentence for the end user about a snapshot, or about what a call rejected with. It never quotes the error.
 *
 * ```ts
 * await licensing.activate(key).catch((error) => alert(describeLicensing(error)));
 * ```
 */
export function describeLicensing(subject: unknown, options: DescribeOptions = {}): string {
  const warning = isSnapshot(subject) && warningsOf(subject).find(({ from }) => from <= Date.now());
  if (warning) return describeWarning(warning, options);
  const sentences = licensingSentences(options.sentences);
  const { retryAfter = 0, mayHaveRun }: Partial<BlazeauthError> = subject ?? {};
  const sentence = sentences[situationOf(subject)].replaceAll('{wait}', () =>
    formatWait(retryAfter, options.locale),
  );
  return mayHaveRun ? `${sentence} ${sentences.mayHaveRun}` : sentence;
}
