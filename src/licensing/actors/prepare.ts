// What must be settled before a key is presented.
import type { ActivationInput, CheckInput } from '../../../machines/licensing/base.js';
import type { LicensingReport, PreparedActivation } from '../../../machines/licensing/events.js';
import { isKey } from '../../../machines/licensing/user.js';
import { Sealed } from '../../../machines/sealed.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { invalidArgument, mustBe } from '../../base/invalid-argument.js';
import { randomId } from '../../base/random-id.js';
import { timeoutOf } from '../../calls/call-options.js';
import { credentialsFields, licenseKey, type Credentials } from '../../protocol/arguments.js';
import type { Dialect } from '../../protocol/dialect.js';
import { settleClientId } from '../record/settle-client-id.js';
import type { LicensingRuntime } from '../runtime.js';
import { fromTask } from './from-task.js';

/** The id that the server may bind a license to in a moment. */
async function idToBind(runtime: LicensingRuntime, inUse: string | null | undefined): Promise<string> {
  const { clientId, error } = await settleClientId(runtime, inUse);
  if (error && 'importScripts' in globalThis) {
    // The stand-in would end with the worker.
    throw invalidArgument('This web worker cannot store a client id. Give licensing a clientId and a store.');
  }
  return clientId;
}

/** Runs for as long as the server is being asked, and keeps a script alive for the first moments of that. */
export const check = fromTask<CheckInput, LicensingReport>({
  hold: ({ platform, exitDelay }) => platform.hold(exitDelay),
  run: async ({ boundId, clientId, isDemanded = false }, runtime) => ({
    type: 'check.prepared',
    clientId: boundId ?? (await idToBind(runtime, clientId)),
    isDemanded,
    now: runtime.time.now(),
  }),
  fail: (error, now) => ({ type: 'link.lost', error, kind: 'storage', now }),
});

type Checked = Pick<PreparedActivation, 'proof' | 'given' | 'addsKey'>;

/** A key that comes with credentials is linked once, and is not remembered. */
function checkCredentials(dialect: Dialect, credentials: Credentials): Checked {
  const { login: name, password, license } = credentialsFields(dialect, credentials);
  const proof = { [credentials.login === undefined ? 'email' : 'login']: name, password };
  return {
    proof: new Sealed(proof),
    given: new Sealed({ ...proof, license }),
    addsKey: license !== undefined,
  };
}

function checkProof(dialect: Dialect, { kind, proof, present }: ActivationInput): Checked {
  if (!(proof instanceof Sealed)) {
    throw invalidArgument('The proof in this event is not sealed. Make the event with activateEvent().');
  }
  const value = proof.reveal();
  if (kind === 'redeem') {
    const license = licenseKey(dialect, value);
    if (present && !isKey(present))
      return checkCredentials(dialect, { ...(present.reveal() as Credentials), license });
    throw new BlazeauthError(
      'invalid_state',
      'redeem() adds a key to an account. Sign in to one first, or use activate().',
    );
  }
  if (kind === 'signUp' || (typeof value === 'object' && value !== null))
    return checkCredentials(dialect, value as Credentials);
  if (typeof value !== 'string') {
    throw mustBe('The license key', 'a string, or else credentials', value, { argument: 'license' });
  }
  const key = new Sealed(licenseKey(dialect, value));
  return { proof: key, given: key, addsKey: false };
}

export const activation = fromTask<ActivationInput, LicensingReport>({
  async run(input, runtime) {
    let checked: Checked;
    try {
      timeoutOf({ timeout: input.timeout }, 0);
      checked = checkProof(runtime.session.dialect ?? 'flat', input);
    } catch (error) {
      return { type: 'activation.failed', error: error as BlazeauthError };
    }
    const clientId = await idToBind(runtime, input.clientId);
    return {
      type: 'activation.prepared',
      activation: { ...checked, clientId, id: randomId(), now: runtime.time.now() },
    };
  },
  fail: (error, now) => ({ type: 'activation.failed', error, kind: 'storage', now }),
});
