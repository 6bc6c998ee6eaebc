import type { AnyActorRef } from 'xstate';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { untilAborted } from '../../base/until-aborted.js';
import { timeoutOf } from '../../calls/call-options.js';
import { importError } from '../actors/load-engine.js';
import type { FileOptions } from '../contract.js';
import { runtimeOf, type LicensingActor } from '../runtime.js';
import { waitUntil } from '../wait-until.js';
import type { Contents, Reads } from './create-reads.js';
import { cacheError, prefixOf } from './erasure.js';
import type { CopiesHost } from './host.js';

export interface LateReads {
  read<Kind extends keyof Contents>(kind: Kind, name: string, options?: FileOptions): Promise<Contents[Kind]>;
  /** The actors of the names that are being read. */
  actors(): AnyActorRef[];
}

/** Loads the code for variables and files at the first read, and has each read wait for the status. */
export function readsOf(
  actor: LicensingActor,
  facade: Pick<CopiesHost, 'getSnapshot' | 'subscribe' | 'borrowSession'>,
): LateReads {
  const runtime = runtimeOf(actor.getSnapshot().context);
  let loading: Promise<typeof import('./create-reads.js')> | undefined;
  let reads: Reads | undefined;

  const host: CopiesHost = {
    ...facade,
    runtime,
    getPrefix() {
      const { copiesOwner } = actor.getSnapshot().context;
      return copiesOwner ? prefixOf(runtime, copiesOwner) : undefined;
    },
    report(cause) {
      if (actor.getSnapshot().status === 'active') actor.send({ type: 'fault', error: cacheError(cause) });
    },
    timeoutError(timeout) {
      const { kind, message = 'Try again, or allow more time.' } = facade.getSnapshot().problem ?? {};
      const details = { retryable: true, kind: kind === 'storage' ? undefined : kind };
      return new BlazeauthError(
        'timed_out',
        `The read made no progress for ${timeout} ms. ${message}`,
        details,
      );
    },
  };

  async function prepare(): Promise<Reads> {
    // One promise for all, so that reads which are made together also arrive together and share a request.
    loading ??= import('./create-reads.js').catch((cause: unknown) => {
      loading = undefined;
      throw importError(cause, 'reads variables and files');
    });
    const { createReads } = await loading;
    await waitUntil(actor, () => facade.getSnapshot().status !== 'checking');
    return (reads ??= createReads(host));
  }

  return {
    async read(kind, name, options) {
      const timeout = timeoutOf(options, runtime.timeout);
      let cancelTimer: (() => void) | undefined;
      const prepared = new Promise<Reads>((resolve, reject) => {
        cancelTimer = runtime.time.after(timeout, () => reject(host.timeoutError(timeout)));
        prepare().then(resolve, reject);
      });
      const { read } = await untilAborted(options?.signal, prepared).finally(cancelTimer);
      return read(kind, name, { ...options, timeout });
    },
    actors: () => [...(reads?.actors() ?? [])],
  };
}
