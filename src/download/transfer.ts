import type { Fields } from '../protocol/dialect.js';
import type { OperationName } from '../protocol/operations.js';
import { createRequest } from '../protocol/request.js';
import type { CallSpec } from '../calls/call.js';
import type { Link } from '../calls/link.js';
import { ownTimeout } from '../calls/settings.js';
import type { Job } from './job.js';

/** What one socket's server is sending. */
interface Traffic {
  readonly transfers: Set<Transfer>;
  /** Files with a stream that was given up but could not be stopped, and so may still be running. */
  readonly unstopped: Set<string>;
}

const traffic = new WeakMap<Link, Traffic>();

function trafficOf(link: Link): Traffic {
  const found = traffic.get(link) ?? { transfers: new Set(), unstopped: new Set() };
  traffic.set(link, found);
  return found;
}

/** One request for a file, or for the rest of it. */
export class Transfer {
  readonly job: Job;
  /** Aborts when the download has no more use for this transfer. */
  readonly signal: AbortSignal;
  /** Tells the chart that the server has named the size. */
  readonly accept: () => void;
  /** Runs whenever the sink's backlog shrinks. */
  onDrain: () => void = () => {};
  /** Lets the bytes flow however slow the sink is, as the end of a stopped stream lies behind them. */
  unthrottle: () => void = () => {};
  /** The offset in the file of the next byte to arrive. */
  position = 0;
  #link: Link | undefined;

  constructor(job: Job, signal: AbortSignal, accept: () => void) {
    this.job = job;
    this.signal = signal;
    this.accept = accept;
  }

  /** Whether the server is sending this transfer on the session's present socket. */
  get isStreaming(): boolean {
    return this.#link !== undefined && this.#link === this.job.runtime.dispatcher.link;
  }

  ask<Result = Fields>(
    name: OperationName,
    args: readonly unknown[],
    spec?: Partial<CallSpec>,
  ): Promise<Result> {
    const { runtime, timeout } = this.job;
    return new Promise((resolve, reject) => {
      const request = createRequest(runtime.settings, name, args);
      const settle = { resolve: resolve as CallSpec['resolve'], reject };
      runtime.dispatcher.submit({ request, timeout, signal: this.signal, ...spec, ...settle });
    });
  }

  /** Hands on the next bytes. */
  take(bytes: Uint8Array): void {
    const { state } = this.job;
    const before = state.received;
    state.take(bytes, this.position);
    this.position += bytes.length;
    if (state.received > before) this.job.reportProgress();
  }

  /** The server is sending on this socket, until `endStream` or `stopStream`. */
  beginStream(link: Link): void {
    this.#link = link;
    trafficOf(link).transfers.add(this);
  }

  endStream(): void {
    if (this.#link) trafficOf(this.#link).transfers.delete(this);
    this.#link = undefined;
  }

  /** Asks the server to stop, if it is sending. Gives the token that it issued, if any, and never rejects. */
  async stopStream(wantsToken: boolean): Promise<string | undefined> {
    const { runtime, name } = this.job;
    const link = this.isStreaming ? this.#link : undefined;
    this.endStream();
    if (!link) return undefined;
    const { transfers, unstopped } = trafficOf(link);
    // A stop names only the file, so it could end another download of it, or get the token of that one's place.
    if ([...transfers].some(({ job }) => job.name === name)) return void unstopped.add(name);
    const issueToken = !unstopped.delete(name) && wantsToken;
    const spec = { isOwn: true, signal: undefined, timeout: ownTimeout(runtime.settings) };
    const reply = await this.ask('stopTransfer', [name, issueToken], spec).catch((): Fields => ({}));
    return typeof reply['resume_token'] === 'string' ? reply['resume_token'] : undefined;
  }
}
