// Loaded by the first getVariable or getFile. It imports nothing of the engine, which a young copy does not need.
import type { CopyInput } from '../../../machines/copy/rules.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { invalidArgument } from '../../base/invalid-argument.js';
import { onAbort } from '../../base/on-abort.js';
import type { Progress } from '../../download/download-options.js';
import { flag, LENGTHS, sized } from '../../protocol/arguments.js';
import type { FileOptions, FullLicensingSnapshot } from '../contract.js';
import type { CopiesHost } from './host.js';
import { startCopy, type CopyActor } from './start-copy.js';
import { userCopies, type UserCopies } from './user-copies.js';

type Bytes = Uint8Array<ArrayBuffer>;
type Kind = CopyInput['kind'];

/** The caller has checked `signal`, and filled in `timeout`. */
type Options = FileOptions & { readonly timeout: number };

export interface Contents {
  readonly variable: string;
  readonly file: Bytes;
}

export interface Reads {
  read<Which extends Kind>(kind: Which, name: string, options: Options): Promise<Contents[Which]>;
  /** The actors that are running now. */
  actors(): Iterable<CopyActor>;
}

/** What is held for the user whom copies belong to. It is dropped whole when that changes. */
interface Holdings {
  readonly prefix: string;
  readonly copies: UserCopies | undefined;
  readonly erasing: AbortController;
}

function withheldError({ status, reason, problem }: FullLicensingSnapshot): BlazeauthError {
  if (status === 'active')
    return new BlazeauthError('shutdown', 'The user changed before the read finished. Read again.');
  // Reads begin only once the status is known, so this is the status of a closed licensing.
  if (status === 'checking')
    return new BlazeauthError('shutdown', 'Licensing was closed before the read finished.');
  const state = reason ? `locked (${reason})` : 'signed out';
  const message = `Variables and files are only for an active user, and this one is ${state}.`;
  return new BlazeauthError('invalid_state', problem ? `${message} ${problem.message}` : message);
}

/** A file is copied, since other reads share its bytes. */
const FROM_BYTES: { readonly [Which in Kind]: (content: Bytes) => Contents[Which] } = {
  variable: (content) => JSON.parse(new TextDecoder().decode(content)),
  file: (content) => new Uint8Array(content),
};

export function createReads(host: CopiesHost): Reads {
  const { cache, cipher, session, time } = host.runtime;
  const actors = new Map<string, CopyActor>();
  const reported = new Set<string>();
  let holdings: Holdings | undefined;
  let reads = 0;

  function report(cause: unknown): void {
    const { code, name, message } = Object(cause) as NodeJS.ErrnoException;
    // A system error's message has the path, which differs each time.
    const failure = cause instanceof BlazeauthError ? message : `${code} ${name}`;
    if (!reported.has(failure)) host.report(cause);
    reported.add(failure);
  }

  function holdingsOf(prefix: string): Holdings {
    const erasing = new AbortController();
    if (cache === false) return { prefix, erasing, copies: undefined };
    // Without a cipher an account is not remembered, so no later start could use its copies.
    const isRemembered = cipher || host.getSnapshot().user?.kind === 'key';
    const place = cache && isRemembered ? { cache, cipher } : { cache: new Map(), cipher: undefined };
    return { prefix, erasing, copies: userCopies({ ...place, prefix, erased: erasing.signal, report }) };
  }

  /** Stops every read whose user is no longer the active one. */
  function follow(): void {
    const { status, isOnline } = host.getSnapshot();
    const prefix = host.getPrefix();
    const isOtherOwner = prefix !== holdings?.prefix;
    if (isOtherOwner) {
      holdings?.erasing.abort();
      holdings = prefix === undefined ? undefined : holdingsOf(prefix);
    }
    for (const actor of Array.from(actors.values())) {
      if (isOtherOwner || status !== 'active') actor.stop();
      else if (!isOnline) actor.send({ type: 'offline' });
    }
  }

  function actorOf(kind: Kind, name: string): CopyActor {
    const id = `${kind} ${name}`;
    const running = actors.get(id);
    if (running) return running;
    const actor = startCopy(host, holdings?.copies, kind, name);
    actors.set(id, actor);
    actor.subscribe({ complete: () => actors.delete(id) });
    return actor;
  }

  /** A faulty progress bar must not cost the file. */
  async function tell(onProgress: Options['onProgress'], progress: Progress): Promise<void> {
    try {
      await onProgress?.(progress);
    } catch (cause) {
      host.report(invalidArgument('onProgress threw, and the read goes on.', { cause }));
    }
  }

  async function read<Which extends Kind>(
    kind: Which,
    name: string,
    { fresh = false, signal, timeout, ...options }: Options,
  ): Promise<Contents[Which]> {
    const onProgress = kind === 'file' ? options.onProgress : undefined;
    sized(session.dialect ?? 'flat', name, `The ${kind} name`, LENGTHS[`${kind}Name`]);
    flag(fresh, 'fresh');
    if (onProgress != null && typeof onProgress !== 'function')
      throw invalidArgument('onProgress must be a function.');
    if (signal?.aborted) throw signal.reason;

    follow();
    const heldAtStart = holdings;
    function checkUser(): FullLicensingSnapshot {
      const snapshot = host.getSnapshot();
      if (snapshot.status !== 'active' || holdings !== heldAtStart) throw withheldError(snapshot);
      return snapshot;
    }
    const { isOnline } = checkUser();
    const actor = actorOf(kind, name);
    const ref = ++reads;
    const cleanUps: (() => void)[] = [];
    let received: number | undefined;

    const content = await new Promise<Bytes>((resolve, reject) => {
      const notices = actor.on('*', (notice) => {
        if (notice.ref !== ref) return;
        if (notice.type === 'resolve') resolve(notice.copy.content.reveal());
        else if (notice.type === 'reject') reject(notice.error);
        else if (notice.type === 'timeout') reject(host.timeoutError(timeout));
        else void tell(onProgress, { received: (received = notice.received), total: notice.total });
      });
      const ending = actor.subscribe({ complete: () => reject(withheldError(host.getSnapshot())) });
      const stopWatching = onAbort(signal, () => {
        reject(signal?.reason);
        if (actor.getSnapshot().status === 'active') actor.send({ type: 'read.abort', ref });
      });
      cleanUps.push(notices.unsubscribe, ending.unsubscribe, stopWatching);
      actor.send({ type: 'read', reader: { ref, fresh, timeout }, isOnline, now: time.now() });
    }).finally(() => cleanUps.forEach((cleanUp) => cleanUp()));

    // A progress bar ends full, also when nothing was downloaded.
    if (received !== content.length)
      void tell(onProgress, { received: content.length, total: content.length });
    // A deadline may have passed meanwhile, before any timer has said so.
    checkUser();
    return FROM_BYTES[kind](content);
  }

  host.subscribe(follow);
  return { read, actors: () => actors.values() };
}
