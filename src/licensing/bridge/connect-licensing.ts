import { BlazeauthError } from '../../base/blazeauth-error.js';
import { mustBe } from '../../base/invalid-argument.js';
import { onAbort } from '../../base/on-abort.js';
import { timeoutOf } from '../../calls/call-options.js';
import { CHECKING } from '../../../machines/licensing/snapshot.js';
import type {
  FileOptions,
  FullLicensingHandle,
  FullLicensingSnapshot,
  LicensingSnapshot,
} from '../contract.js';
import { expiryOf } from '../expiry-of.js';
import { plainAccount, plainKey, plainProof, plainText } from './plain-arguments.js';
import {
  openChannel,
  type Content,
  type LicensingPort,
  type Method,
  type Reply,
  type Request,
} from './port.js';

/** The far side of a bridge. */
export interface RemoteLicensing extends FullLicensingHandle {
  /** Locks this side and stops listening, so that a worker can exit. The port stays open. */
  close(): void;
}

type Listener = (snapshot: FullLicensingSnapshot) => unknown;

interface OpenCall {
  readonly onProgress: FileOptions['onProgress'];
  settle(error: BlazeauthError | undefined, content?: Content): void;
}

const PROBE_INTERVAL = 2000;
/** Ten seconds, so a busy thread is not taken for a dead one. Counted, not timed, since a device may sleep. */
const MAX_UNANSWERED = 5;

const lostError = (): BlazeauthError =>
  new BlazeauthError('closed', 'The port is closed, or serveLicensing does not answer at its other end.', {
    kind: 'setup',
  });

/** One listener's failure must not keep a lock from the next. */
async function tell<Value>(listener: ((value: Value) => unknown) | undefined, value: Value): Promise<void> {
  try {
    await listener?.(value);
  } catch {}
}

/**
 * The licensing that `serveLicensing` offers at the other end of `port`. It is `checking` until that side has
 * spoken, and `locked` with `disconnected` once the port has closed.
 */
export function connectLicensing(port: LicensingPort): RemoteLicensing {
  const listeners = new Set<Listener>();
  const calls = new Map<unknown, OpenCall>();
  let snapshot = CHECKING;
  let isClosed = false;
  let unanswered = 0;

  const channel = openChannel<Reply, Request>(port, receive, close);
  const probes = setInterval(probe, PROBE_INTERVAL);
  probe();

  function update(fields: LicensingSnapshot): void {
    // A hand-written handle may leave fields out.
    const next = { ...CHECKING, ...fields };
    if (JSON.stringify(next) === JSON.stringify(snapshot)) return;
    Object.values(next).forEach(Object.freeze);
    snapshot = Object.freeze(next);
    for (const listener of Array.from(listeners)) if (listeners.has(listener)) void tell(listener, snapshot);
  }

  function lock(): void {
    const { user, clientId, app } = snapshot;
    update({ ...CHECKING, status: 'locked', reason: 'disconnected', user, clientId, app });
    for (const call of calls.values()) call.settle(lostError());
  }

  /** In a browser, silence is the only sign of a dead worker. An answer, however late, unlocks again. */
  function probe(): void {
    if (unanswered++ >= MAX_UNANSWERED) lock();
    channel.send({ type: 'hello' });
  }

  function receive(reply: Reply): void {
    unanswered = 0;
    if (channel.reportsClose) clearInterval(probes);
    if (reply.type === 'snapshot') update(reply.snapshot);
    else if (reply.type === 'progress') void tell(calls.get(reply.id)?.onProgress, reply.progress);
    else if (reply.type === 'settled' && !reply.error) calls.get(reply.id)?.settle(undefined, reply.content);
    else if (reply.type === 'settled' && reply.error) {
      const { code, message, ...details } = reply.error;
      calls.get(reply.id)?.settle(new BlazeauthError(code, message, details));
    }
  }

  function close(): void {
    isClosed = true;
    clearInterval(probes);
    channel.stopListening();
    lock();
  }

  function call<Result>(method: Method, proof?: unknown, options?: FileOptions): Promise<Result> {
    return new Promise((resolve, reject) => {
      timeoutOf(options, 0);
      const { signal, timeout, fresh, onProgress } = options ?? {};
      if (typeof (fresh ?? false) !== 'boolean') throw mustBe('fresh', 'true or false', fresh);
      if (onProgress != null && typeof onProgress !== 'function') {
        throw mustBe('onProgress', 'a function', onProgress);
      }
      if (signal?.aborted) throw signal.reason;
      if (isClosed) throw lostError();
      // Random, since a hot reload leaves two of these on one port.
      const id = String(Math.random());
      channel.send({ type: 'call', id, method, proof, timeout, fresh, wantsProgress: !!onProgress });
      const forget = (): void => {
        calls.delete(id);
        stopWatching();
      };
      const stopWatching = onAbort(signal, () => {
        forget();
        channel.send({ type: 'abort', id });
        reject(signal?.reason);
      });
      calls.set(id, {
        onProgress,
        settle(error, content) {
          forget();
          if (error) reject(error);
          else resolve((content ?? snapshot) as Result);
        },
      });
    });
  }

  return {
    get status() {
      return snapshot.status;
    },
    getSnapshot: () => snapshot,
    subscribe(listener) {
      if (typeof listener !== 'function') throw mustBe('listener', 'a function', listener);
      const own: Listener = (value) => listener(value);
      listeners.add(own);
      void tell(own, snapshot);
      return () => void listeners.delete(own);
    },
    hasLevel(level) {
      const { status, levels, offlineUntil } = snapshot;
      const endsAt = Math.min(expiryOf(snapshot), offlineUntil ?? Infinity);
      return status === 'active' && levels.includes(level) && Date.now() < endsAt;
    },
    activate: async (proof, options) => call('activate', plainProof(proof), options),
    signUp: async (account, options) => call('signUp', plainAccount(account), options),
    redeem: async (key, options) => call('redeem', plainKey(key), options),
    getVariable: async (name, options) => call('getVariable', plainText(name, 'name'), options),
    getFile: async (name, options) => call('getFile', plainText(name, 'name'), options),
    refresh: () => call('refresh'),
    signOut: () => call('signOut'),
    close,
  };
}
