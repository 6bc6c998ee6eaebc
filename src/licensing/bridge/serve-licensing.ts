import { BlazeauthError } from '../../base/blazeauth-error.js';
import { invalidArgument } from '../../base/invalid-argument.js';
import type { Progress } from '../../download/download-options.js';
import type { LicensingHandle, LicensingSnapshot } from '../contract.js';
import { withEveryMember, type Members } from '../with-every-member.js';
import { plainAccount, plainKey, plainProof, plainText } from './plain-arguments.js';
import {
  openChannel,
  type CallRequest,
  type Content,
  type LicensingPort,
  type PlainError,
  type Reply,
  type Request,
} from './port.js';

/** Only this library's errors are known to hold no secret, and their `cause` is not. */
function plainError(error: unknown): PlainError {
  if (!(error instanceof BlazeauthError)) {
    return { code: 'invalid_state', message: 'The call failed on the side that serves licensing.' };
  }
  // An error's own fields are plain data, and its `cause` is not among them.
  const { name: _name, ...fields } = error;
  return { ...fields, message: error.message };
}

/** Posting a view would copy its whole buffer, and Node's pooled buffers hold other data of the process. */
function ownBytes(bytes: Uint8Array<ArrayBuffer>): Content {
  return bytes.byteLength === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
}

async function run(
  licensing: Members,
  { method, proof, timeout, fresh, wantsProgress }: CallRequest,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<Content | undefined> {
  if (timeout !== undefined && !(typeof timeout === 'number' && timeout >= 0)) {
    throw invalidArgument('timeout must be milliseconds, 0 or more.');
  }
  const options = { signal, timeout };
  const reading = { ...options, fresh: fresh === true };
  switch (method) {
    case 'refresh':
    case 'signOut':
      return void (await licensing[method]());
    case 'activate':
      return void (await licensing.activate(plainProof(proof), options));
    case 'signUp':
      return void (await licensing.signUp(plainAccount(proof), options));
    case 'redeem':
      return void (await licensing.redeem(plainKey(proof), options));
    case 'getVariable':
      return String(await licensing.getVariable(plainText(proof, 'name'), reading));
    case 'getFile': {
      const fileOptions = wantsProgress ? { ...reading, onProgress } : reading;
      return ownBytes(await licensing.getFile(plainText(proof, 'name'), fileOptions));
    }
    default:
      throw invalidArgument('The bridge offers no such method. Both sides must run the same version.');
  }
}

/**
 * Starts `licensing` and offers it to `connectLicensing` at the other end of `port`, until the port closes.
 * Returns a function that stops serving, which locks the far side.
 */
export function serveLicensing(licensing: LicensingHandle, port: LicensingPort): () => void {
  if (typeof licensing?.subscribe !== 'function') {
    throw invalidArgument('licensing must come from createLicensing, or from an awaited openLicensing.');
  }
  const calls = new Map<string, { readonly controller: AbortController; readonly isRead: boolean }>();
  const channel = openChannel<Request, Reply>(port, receive, stop);
  const unsubscribe = licensing.subscribe(publish);
  licensing.start?.();

  function publish(snapshot: LicensingSnapshot): void {
    // A copy, since a framework's reactive proxy cannot be posted.
    channel.send({ type: 'snapshot', snapshot: JSON.parse(JSON.stringify(snapshot)) });
  }

  async function answer(id: string, request: CallRequest): Promise<void> {
    const controller = new AbortController();
    const onProgress = ({ received, total }: Progress): void => {
      if (calls.has(id)) channel.send({ type: 'progress', id, progress: { received, total } });
    };
    calls.set(id, { controller, isRead: request.method === 'getVariable' || request.method === 'getFile' });
    const outcome = await run(withEveryMember(licensing), request, controller.signal, onProgress).then(
      (content) => ({ content }),
      (error: unknown) => ({ error: plainError(error) }),
    );
    if (!calls.delete(id)) return;
    publish(licensing.getSnapshot());
    channel.send({ type: 'settled', id, ...outcome });
  }

  function receive(request: Request): void {
    if (request.type === 'hello') publish(licensing.getSnapshot());
    else if (!('id' in request && typeof request.id === 'string')) return;
    else if (request.type === 'abort') calls.get(request.id)?.controller.abort();
    else if (request.type === 'call' && !calls.has(request.id)) void answer(request.id, request);
  }

  // Only reads are aborted. Any other call runs on, since the server may already have bound its key.
  function stop(): void {
    unsubscribe();
    channel.stopListening();
    for (const { controller, isRead } of calls.values()) if (isRead) controller.abort();
    calls.clear();
  }

  return () => {
    stop();
    channel.send({ type: 'goodbye' });
  };
}
