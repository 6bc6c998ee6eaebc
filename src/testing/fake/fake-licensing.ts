import { endOfKey } from '../../../machines/licensing/end-of-key.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { invalidArgument, mustBe } from '../../base/invalid-argument.js';
import { plainAccount, plainProof, plainText } from '../../licensing/bridge/plain-arguments.js';
import type { FullLicensingHandle, FullLicensingSnapshot, LicensingUser } from '../../licensing/contract.js';
import { expiryOf } from '../../licensing/expiry-of.js';
import type { Credentials } from '../../protocol/arguments.js';
import { createCallScript, refusalOf, type CallScript } from './call-script.js';
import { completeSnapshot, mergeFields, type SnapshotFields } from './complete-snapshot.js';

export type { FakeCall, FakeMethod } from './call-script.js';

/** What `getVariable` and `getFile` give, by name. Each call reads it anew. */
export interface FakeContent {
  readonly variables?: Readonly<Record<string, string>>;
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
}

/** A licensing with no network, storage or timers. */
export interface FakeLicensing extends FullLicensingHandle, CallScript {
  /** Does nothing, since there is nothing to start. */
  start(): FakeLicensing;
  /** Changes these fields and tells the subscribers at once. A field that the status hides is kept for later. */
  set(fields: SnapshotFields): void;
}

/** One listener's failure must not keep a lock from the next. */
async function tell(listener: (snapshot: FullLicensingSnapshot) => unknown, snapshot: FullLicensingSnapshot) {
  try {
    await listener(snapshot);
  } catch {}
}

function keyOf(value: unknown): string {
  const key = plainText(value, 'The license key').trim();
  if (!key) throw invalidArgument('The license key is empty.', { argument: 'license' });
  return key;
}

function accountNameOf(account: unknown): string {
  const { login, email, password } = plainAccount(account) as Partial<Credentials>;
  if (!login === !email) throw invalidArgument('Give either a login or an email.');
  if (password === undefined) throw mustBe('password', 'a string', password);
  return (login || email)!;
}

/**
 * A licensing for unit tests and component previews. It is `signedOut` unless `snapshot` says otherwise, and accepts
 * every key and account.
 *
 * ```ts
 * const licensing = fakeLicensing({ status: 'active', levels: ['pro'] });
 * licensing.set({ status: 'locked', reason: 'paused' });
 * licensing.refuse('activate', 'LicenseNotFound');
 * ```
 */
export function fakeLicensing(snapshot: SnapshotFields = {}, content: FakeContent = {}): FakeLicensing {
  const { script, run } = createCallScript();
  const subscribers = new Set<() => void>();
  /** The id of each key and each account that has signed in. */
  const ids = new Map<string, string>();
  let fields = mergeFields({}, snapshot);
  let current = completeSnapshot(fields);

  function set(changes: SnapshotFields): FullLicensingSnapshot {
    fields = mergeFields(fields, changes);
    const next = completeSnapshot(fields);
    if (JSON.stringify(next) !== JSON.stringify(current)) current = next;
    for (const subscriber of subscribers) subscriber();
    return current;
  }

  /** What follows when the server accepts the user. */
  function confirm(user: LicensingUser): FullLicensingSnapshot {
    const expiresAt = (fields.expiresAt ?? 0) > Date.now() ? fields.expiresAt : null;
    const connected = { isOnline: undefined, offlineUntil: null, problem: null };
    return set({ status: 'active', reason: null, user, expiresAt, ...connected });
  }

  function signIn(kind: LicensingUser['kind'], identity: string, name = identity): FullLicensingSnapshot {
    const { user } = current;
    if (kind === 'account' && user?.kind === kind && user.name === name) return confirm(user);
    const id = ids.get(`${kind} ${identity}`) ?? `fake-user-${ids.size + 1}`;
    ids.set(`${kind} ${identity}`, id);
    return confirm({ kind, id, name });
  }

  function activate(proof: unknown): FullLicensingSnapshot {
    if (typeof plainProof(proof) !== 'string') return signIn('account', accountNameOf(proof));
    const key = keyOf(proof);
    return signIn('key', key, endOfKey(key));
  }

  function redeem(key: unknown): FullLicensingSnapshot {
    keyOf(key);
    if (current.user?.kind === 'account') return confirm(current.user);
    throw new BlazeauthError('invalid_state', 'A key can only be added to an account. Sign in to one first.');
  }

  function read<Value>(records: Readonly<Record<string, Value>> = {}, name: string): Value | undefined {
    plainText(name, 'name');
    if (current.status === 'active') return Object.hasOwn(records, name) ? records[name] : undefined;
    throw new BlazeauthError('invalid_state', `Nothing can be read while ${current.status}.`);
  }

  const fake: FakeLicensing = {
    ...script,
    get status() {
      return current.status;
    },
    start: () => fake,
    set: (changes) => void set(changes),
    getSnapshot: () => current,
    subscribe(listener) {
      if (typeof listener !== 'function') throw mustBe('A listener', 'a function', listener);
      let told: FullLicensingSnapshot | undefined;
      const subscriber = (): void => void (told !== current && tell(listener, (told = current)));
      subscribers.add(subscriber);
      subscriber();
      return () => void subscribers.delete(subscriber);
    },
    hasLevel: (level) =>
      current.levels.includes(level) &&
      Date.now() < Math.min(expiryOf(current), current.offlineUntil ?? Infinity),
    activate: (proof, options) => run('activate', [proof, options], () => activate(proof)),
    signUp: (account, options) =>
      run('signUp', [account, options], () => signIn('account', accountNameOf(account))),
    redeem: (key, options) => run('redeem', [key, options], () => redeem(key)),
    refresh: () => run('refresh', [], () => current),
    signOut: () => run('signOut', [], () => set({ status: 'signedOut' })),
    getVariable: (name, options) =>
      run('getVariable', [name, options], () => {
        const variable = read(content.variables, name);
        if (variable === undefined) throw refusalOf('getVariable', 'VariableNotFound');
        return variable;
      }),
    getFile: (name, options) =>
      run('getFile', [name, options], () => {
        const file = read(content.files, name);
        if (file === undefined) throw refusalOf('getFile', 'FileNotFound');
        const bytes = new Uint8Array(typeof file === 'string' ? new TextEncoder().encode(file) : file);
        options?.onProgress?.({ received: bytes.length, total: bytes.length });
        return bytes;
      }),
  };
  return fake;
}
