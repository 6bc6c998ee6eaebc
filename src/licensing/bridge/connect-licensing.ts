import { BlazeauthError } from '../../base/blazeauth-error.js';
import { invalidArgument } from '../../base/invalid-argument.js';
import { onAbort } from '../../base/on-abort.js';
import { timeoutOf, type CallOptions } from '../../calls/call-options.js';
import { CHECKING } from '../checking-snapshot.js';
import type { LicensingHandle, LicensingSnapshot } from '../contract.js';
import { expiryOf } from '../expiry-of.js';
import { plainProof } from './plain-proof.js';
import { openChannel, type LicensingPort, type Method, type Reply, type Request } from './port.js';

/** The far side of a bridge. */
export interface RemoteLicensing extends LicensingHandle {
  /** Locks this side and stops listening, so that a worker can exit. The port stays open. */
  close(): void;
}

type Listener = (snapshot: LicensingSnapshot) => unknown;

const PROBE_INTERVAL = 2000;
/** Ten seconds, so a busy thread is not taken for a dead one. Counted, not timed, since a device may sleep. */
const MAX_UNANSWERED = 5;

const lostError = (): BlazeauthError =>
  new BlazeauthError('closed', 'The port is closed, or serveLicensing does not answer at its other end.');

/** One listener's failure must not keep a lock from the next. */
async function tell(listener: Listener, snapshot: LicensingSnapshot): Promise<void> {
  try {
    await listener(snapshot);
  } catch {}
}

/**
 * The licensing that `serveLicensing` offers at the other end of `port`. It is `checking` until that side has
 * spoken, and `locked` with `disconnected` once the port has closed.
 */
export function connectLicensing(port: LicensingPort): RemoteLicensing {
  const listeners = new Set<Listener>();
  const calls = new Map<unknown, (error?: BlazeauthError) => void>();
  let snapshot = CHECKING;
  let isClosed = false;
  let unanswered = 0;

  const channel = openChannel<Reply, Request>(port, receive, close);
  const probes = setInterval(probe, PROBE_INTERVAL);
  probe();

  function update(next: LicensingSnapshot): void {
    if (JSON.stringify(next) === JSON.stringify(snapshot)) return;
    snapshot = Object.freeze({ ...next, levels: Object.freeze([...next.levels]) });
    for (const listener of Array.from(listeners)) if (listeners.has(listener)) void tell(listener, snapshot);
  }

  function lock(): void {
    update({ ...CHECKING, status: 'locked', reason: 'disconnected' });
    for (const settle of calls.values()) settle(lostError());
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
    else if (reply.type === 'settled' && !reply.error) calls.get(reply.id)?.();
    else if (reply.type === 'settled' && reply.error) {
      const { code, message, ...details } = reply.error;
      calls.get(reply.id)?.(new BlazeauthError(code, message, details));
    }
  }

  function close(): void {
    isClosed = true;
    clearInterval(probes);
    channel.stopListening();
    lock();
  }

  function call(method: Method, proof?: unknown, options?: CallOptions): Promise<LicensingSnapshot> {
    return new Promise((resolve, reject) => {
      timeoutOf(options, 0);
      const { signal, timeout } = options ?? {};
      if (signal?.aborted) throw signal.reason;
      if (isClosed) throw lostError();
      // Random, since a hot reload leaves two of these on one port.
      const id = String(Math.random());
      channel.send({ type: 'call', id, method, proof, timeout });
      const forget = (): void => {
        calls.delete(id);
        stopWatching();
      };
      const stopWatching = onAbort(signal, () => {
        forget();
        channel.send({ type: 'abort', id });
        reject(signal?.reason);
      });
      calls.set(id, (error) => {
        forget();
        if (error) reject(error);
        else resolve(snapshot);
      });
    });
  }

  return {
    get status() {
      return snapshot.status;
    },
    getSnapshot: () => snapshot,
    subscribe(listener) {
      if (typeof listener !== 'function') throw invalidArgument('listener must be a function.');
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
    refresh: () => call('refresh'),
    signOut: () => call('signOut'),
    close,
  };
}
