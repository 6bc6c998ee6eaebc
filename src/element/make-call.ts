import type { GateCall, GateMethod, GateOutcome } from '../../machines/gate/setup.js';
import { Sealed } from '../../machines/sealed.js';
import type { BlazeauthError } from '../base/blazeauth-error.js';
import type { LicensingHandle } from '../licensing/contract.js';
import { situationOf } from '../licensing/describe-licensing.js';
import type { Situation } from '../licensing/sentences.js';
import { withEveryMember } from '../licensing/with-every-member.js';
import type { Credentials } from '../protocol/arguments.js';

export type Proof = string | Credentials;

/** Licensing sends nothing while nobody is signed in, so no event says that one of these is over. */
const OUTAGES: readonly Situation[] = ['offline', 'serviceFault', 'busy', 'rateLimited', 'rateLimitedFor'];
/** Long enough to read the error twice. */
const ERROR_LIFETIME = 12_000;
/** A wait that is shown in minutes or hours would soon be out of date. */
const LONGEST_ERROR_LIFETIME = 60_000;

/** An input method for Chinese or Japanese types full-width letters, and a minus or a long vowel for a hyphen. */
function halfWidth(key: string): string {
  return key.normalize('NFKC').replace(/[\p{Pd}\u2212\u30fc]/gu, '-');
}

function outcomeOfError(method: GateMethod, error: unknown): GateOutcome {
  const situation = situationOf(error);
  const { retryAfter, mayHaveRun }: Partial<BlazeauthError> = error ?? {};
  const wait = Number(retryAfter) || 0;
  const lifetime = Math.min(Math.max(wait, ERROR_LIFETIME), LONGEST_ERROR_LIFETIME);
  // The user must not miss that their key may be spent.
  const staleAfter = OUTAGES.includes(situation) && !mayHaveRun ? lifetime : null;
  return { method, error: new Sealed(error), staleAfter, needsKey: situation === 'needsKey' };
}

/** Never rejects. The signal ends only an activation, since the other calls may already have had their effect. */
export async function makeCall(
  licensing: LicensingHandle,
  { method, argument }: GateCall,
  signal: AbortSignal,
): Promise<GateOutcome> {
  const members = withEveryMember(licensing);

  function send(proof: Proof): Promise<unknown> {
    if (method === 'activate') return members.activate(proof, { signal });
    if (method === 'signUp') return members.signUp(proof as Credentials);
    return method === 'redeem' ? members.redeem(proof as string) : members[method]();
  }

  /** A vendor's key may hold any character, so it is changed only after it has been refused as typed. */
  function sendHalfWidth(proof: Proof | undefined, error: unknown): Promise<unknown> {
    const key = typeof proof === 'string' ? proof : proof?.license;
    const isUnknownKey = ['wrongKey', 'oddKey'].includes(situationOf(error));
    if (!isUnknownKey || !key || halfWidth(key) === key || signal.aborted) throw error;
    return send(typeof proof === 'object' ? { ...proof, license: halfWidth(key) } : halfWidth(key));
  }

  try {
    const proof = argument.reveal() as Proof;
    await send(proof).catch((error: unknown) => sendHalfWidth(proof, error));
    return { method, error: null, staleAfter: null, needsKey: false };
  } catch (error) {
    return outcomeOfError(method, error);
  }
}
