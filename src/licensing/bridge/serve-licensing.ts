import { BlazeauthError } from '../../base/blazeauth-error.js';
import { invalidArgument } from '../../base/invalid-argument.js';
import type { LicensingHandle, LicensingSnapshot } from '../contract.js';
import { plainProof } from './plain-proof.js';
import { openChannel, type LicensingPort, type PlainError, type Reply, type Request } from './port.js';

/** Only this library's errors are known to hold no secret, and their `cause` is not. */
function plainError(error: unknown): PlainError {
  if (!(error instanceof BlazeauthError)) {
    return { code: 'invalid_state', message: 'The call failed on the side that serves licensing.' };
  }
  const { code, message, retryable, status, statusName, retryAfter, closeCode, closeReason, balancerCode } =
    error;
  return { code, message, retryable, status, statusName, retryAfter, closeCode, closeReason, balancerCode };
}

/**
 * Starts `licensing` and offers it to `connectLicensing` at the other end of `port`, until the port closes.
 * Returns a function that stops serving, which locks the far side.
 */
export function serveLicensing(licensing: LicensingHandle, port: LicensingPort): () => void {
  if (typeof licensing?.subscribe !== 'function') {
    throw invalidArgument('licensing must come from createLicensing, or from an awaited openLicensing.');
  }
  const calls = new Map<string, AbortController>();
  const channel = openChannel<Request, Reply>(port, receive, stop);
  const unsubscribe = licensing.subscribe(publish);
  licensing.start?.();

  function publish(snapshot: LicensingSnapshot): void {
    // A copy, since a framework's reactive proxy cannot be posted.
    channel.send({ type: 'snapshot', snapshot: { ...snapshot, levels: [...snapshot.levels] } });
  }

  async function run({ method, proof, timeout }: Request & { type: 'call' }, signal: AbortSignal) {
    if (method === 'refresh' || method === 'signOut') return licensing[method]();
    if (method !== 'activate') throw invalidArgument('The bridge offers activate, refresh and signOut.');
    if (timeout !== undefined && !(typeof timeout === 'number' && timeout >= 0)) {
      throw invalidArgument('timeout must be milliseconds, 0 or more.');
    }
    return licensing.activate(plainProof(proof), { signal, timeout });
  }

  async function answer(id: string, request: Request & { type: 'call' }): Promise<void> {
    const controller = new AbortController();
    calls.set(id, controller);
    const error = await run(request, controller.signal).then(() => undefined, plainError);
    if (!calls.delete(id)) return;
    publish(licensing.getSnapshot());
    channel.send({ type: 'settled', id, error });
  }

  function receive(request: Request): void {
    if (request.type === 'hello') publish(licensing.getSnapshot());
    else if (!('id' in request && typeof request.id === 'string')) return;
    else if (request.type === 'abort') calls.get(request.id)?.abort();
    else if (request.type === 'call' && !calls.has(request.id)) void answer(request.id, request);
  }

  // An activation under way runs on: the server may already have bound the key to this device.
  function stop(): void {
    unsubscribe();
    channel.stopListening();
    calls.clear();
  }

  return () => {
    stop();
    channel.send({ type: 'goodbye' });
  };
}
