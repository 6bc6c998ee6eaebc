import { invalidArgument } from '../../base/invalid-argument.js';
import type { Credentials, SessionOptions, SignIn } from '../../index.js';
import { loadClientId } from '../../node/load-client-id.js';
import { settingsOf } from '../../session/settings-of.js';
import { signInRequests } from '../../calls/sign-in.js';
import type { Context } from '../context.js';
import type { Flags } from '../flags.js';
import { readKeyFile } from './read-key-file.js';
import { readPassword } from './read-password.js';

export function sessionOptionsOf({ dialect, balancerUrl, endpoint, proxy, timeout }: Flags): SessionOptions {
  return { dialect, balancerUrl, endpoint, proxy, timeout };
}

export function requireUser({ license, licenseFile, login, email }: Flags, command: string): void {
  if ((license ?? licenseFile ?? login ?? email) !== undefined) return;
  throw invalidArgument(`${command} needs one of --license, --license-file, --login and --email.`);
}

function credentialsOf({ login, email }: Flags, password: string): Credentials | undefined {
  if (login !== undefined) return { login, password };
  return email === undefined ? undefined : { email, password };
}

/** Gathers who is signing in. All of it is checked before a password is asked for or anything is dialled. */
export async function readSignIn(context: Context): Promise<SignIn> {
  const { flags, signal } = context;
  const { apiKey, licenseFile } = flags;
  if (apiKey === undefined) throw invalidArgument('Give --api-key, or set BLAZEAUTH_API_KEY.');
  const settings = settingsOf(sessionOptionsOf(flags));
  const signIn = {
    apiKey,
    license:
      licenseFile === undefined ? flags.license : await readKeyFile(licenseFile, settings.dialect, signal),
    clientId: flags.clientId ?? (await loadClientId('blazeauth-session')),
  };
  signInRequests(settings, { ...signIn, credentials: credentialsOf(flags, '') });

  const account = flags.login ?? flags.email;
  if (account === undefined) return signIn;
  return { ...signIn, credentials: credentialsOf(flags, await readPassword(context, account)) };
}
