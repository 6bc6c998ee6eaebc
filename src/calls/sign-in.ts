import { invalidArgument } from '../base/invalid-argument.js';
import type { Credentials, Identity } from '../protocol/arguments.js';
import type { OperationName } from '../protocol/operations.js';
import { createRequest, type Request, type Wire } from '../protocol/request.js';

/** The application, and at most one way to authorize its user. */
export interface SignIn extends Identity {
  readonly license?: string | undefined;
  readonly credentials?: Credentials | undefined;
}

/** The calls of a sign-in, in whatever form their sender takes them. */
export interface SignInCalls<Step> {
  readonly initialize?: Step | undefined;
  readonly authorize?: Step | undefined;
  readonly subscribe?: Step | undefined;
}

/** Makes each call of a sign-in with `make`. */
export function signInCalls<Step>(
  { apiKey, clientId, license, credentials }: SignIn,
  make: (name: OperationName, args: readonly unknown[]) => Step,
): { initialize: Step; authorize: Step | undefined; subscribe: Step } {
  const initialize = make('initialize', [{ apiKey, clientId }]);
  if (license !== undefined && credentials !== undefined) {
    throw invalidArgument(
      'Give a license or credentials, not both. To link a license, put it in credentials.license.',
    );
  }
  let authorize: Step | undefined;
  if (license !== undefined) authorize = make('authorizeByLicense', [license]);
  else if (credentials !== undefined) authorize = make('authorizeByCredentials', [credentials]);
  return { initialize, authorize, subscribe: make('setPanelEventsSubscription', [true]) };
}

/** Checks it all before anything is dialled. */
export function signInRequests(wire: Wire, signIn: SignIn): ReturnType<typeof signInCalls<Request>> {
  return signInCalls(signIn ?? {}, (name, args) => createRequest(wire, name, args));
}

/** Sends a sign-in. `calls` is asked again after initialize, since the user may have logged out meanwhile. */
export async function sendSignIn(
  calls: () => SignInCalls<Request>,
  send: (request: Request) => Promise<unknown>,
): Promise<void> {
  const { initialize } = calls();
  if (initialize) await send(initialize);
  const { authorize, subscribe } = calls();
  // Both leave together, so the subscription costs no round trip and leaves no gap for a missed event.
  await Promise.all([authorize && send(authorize), subscribe && send(subscribe)]);
}
