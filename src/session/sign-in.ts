import { invalidArgument } from '../base/invalid-argument.js';
import type { Credentials, Identity } from '../protocol/arguments.js';
import { createRequest, type Request, type Wire } from '../protocol/request.js';

/** The application, and at most one way to authorize its user. */
export interface SignIn extends Identity {
  readonly license?: string | undefined;
  readonly credentials?: Credentials | undefined;
}

export interface SignInRequests {
  readonly initialize: Request;
  readonly authorize: Request | undefined;
}

/** Checks it all before anything is dialled. */
export function signInRequests(wire: Wire, signIn: SignIn): SignInRequests {
  const initialize = createRequest(wire, 'initialize', [signIn]);
  const { license, credentials } = checkOneProof(signIn);
  if (license !== undefined)
    return { initialize, authorize: createRequest(wire, 'authorizeByLicense', [license]) };
  if (credentials === undefined) return { initialize, authorize: undefined };
  return { initialize, authorize: createRequest(wire, 'authorizeByCredentials', [credentials]) };
}

export function checkOneProof(signIn: SignIn): SignIn {
  if (signIn.license === undefined || signIn.credentials === undefined) return signIn;
  throw invalidArgument(
    'Give a license or credentials, not both. To link a license, put it in credentials.license.',
  );
}
