import { asyncDispose } from '../base/async-dispose.js';
import { Catalog } from './data/catalog.js';
import { ChunkStreams } from './files/chunk-streams.js';
import { FaultPlan } from './faults/fault-plan.js';
import { createFaults, type EmulatorFaults } from './faults/faults.js';
import type { EmulatorFile } from './data/file-content.js';
import { FileHost } from './files/file-host.js';
import { Gateway, socketPath } from './server/gateway.js';
import { balancerPath, route } from './server/http-routes.js';
import type { Observer } from './infrastructure.js';
import { lookUp } from './data/look-up.js';
import { listenOnLoopback } from './server/loopback-server.js';
import { resolveOptions, type EmulatorOptions } from './options.js';
import { createPanel, type EmulatorPanel } from './panel.js';
import { RateLimiter } from './server/rate-limiter.js';
import {
  matches,
  type Matched,
  type Received,
  type ReceivedMatch,
  type ReceivedPacket,
} from './log/entries.js';
import { ReceivedLog, type WaitOptions } from './log/received-log.js';
import { sample, type EmulatorSample } from './data/sample.js';
import type { Service } from './service.js';
import { Timeline } from './timeline.js';
import { Wire } from './wire/codec.js';
import type { EmulatorDialect, EmulatorOperation } from './wire/wire-numbers.js';

/** A running local Blazeauth service. */
export interface Emulator extends AsyncDisposable {
  readonly apiKey: string;
  readonly dialect: EmulatorDialect;
  readonly port: number;
  readonly balancerUrl: string;
  /** The WebSocket URL that the balancer hands out. */
  readonly endpoint: string;
  /** Ready to spread into a session's options. */
  readonly options: { readonly dialect: EmulatorDialect; readonly balancerUrl: string };
  /** Names in the built-in data. They hold for each part that the seed did not replace. */
  readonly sample: EmulatorSample;
  readonly panel: EmulatorPanel;
  readonly faults: EmulatorFaults;
  /** WebSocket connections that are open now. */
  readonly openConnections: number;
  /** What has arrived, oldest first, up to `logLimit`. Fields are as sent, passwords included. */
  readonly received: readonly Received[];
  /** The packets in `received`: all, or those of one operation. */
  packets(operation?: EmulatorOperation): ReceivedPacket[];
  /** The entries in `received` that match. */
  filter<const Match extends ReceivedMatch>(match: Match): Matched<Match>[];
  /** The first match, whether it has already arrived or is still to come. */
  waitFor<const Match extends ReceivedMatch>(match: Match, options?: WaitOptions): Promise<Matched<Match>>;
  /** The first match from now on. */
  next<const Match extends ReceivedMatch>(match: Match, options?: WaitOptions): Promise<Matched<Match>>;
  /** How often an operation was really carried out. Repeated ids do not count, and `logLimit` has no effect. */
  runCount(operation: EmulatorOperation): number;
  /** Empties `received` and zeroes the run counts. */
  clearReceived(): void;
  /** A file as it is now, to compare a download with. */
  file(name: string): EmulatorFile;
  /** Closes every socket with 1001 and frees the port and all timers. Safe to repeat. */
  close(): Promise<void>;
}

/**
 * Starts a balancer, a WebSocket node and a file host on one loopback port.
 *
 * ```ts
 * const emulator = await startEmulator();
 * const { apiKey, options, sample } = emulator;
 * const session = await openSession({ ...options, apiKey, clientId: 'my-pc', license: sample.license });
 * emulator.panel.pauseLicense(sample.license);
 * await session.shutdown();
 * await emulator.close();
 * ```
 */
export async function startEmulator(options: EmulatorOptions = {}): Promise<Emulator> {
  return (await startService(options)).emulator;
}

/** @internal An emulator with its parts laid open, for tests that judge a client by what the server knows. */
export async function startService(
  options: EmulatorOptions,
  observe?: Observer,
): Promise<{ emulator: Emulator; service: Service }> {
  const settings = resolveOptions(options);
  const { dialect } = settings;
  const time = new Timeline(settings.clock);
  const catalog = new Catalog(settings.seed, time, settings.readings.clockSkew);
  const log = new ReceivedLog(settings.logLimit);
  const plan = new FaultPlan(time);
  const wire = new Wire(dialect, settings.readings);

  const listener = await listenOnLoopback(settings);
  const address = `${settings.tls ? 's' : ''}://127.0.0.1:${listener.port}`;
  const balancerUrl = `http${address}${balancerPath}`;
  const endpoint = `ws${address}${socketPath}`;
  const service: Service = {
    settings,
    wire,
    time,
    log,
    catalog,
    plan,
    observe,
    limiter: new RateLimiter(settings.rateRules, time),
    fileHost: new FileHost(`http${address}`, { settings, time, log, plan }),
    streams: new ChunkStreams(),
    connections: new Set(),
    sessions: new Set(),
  };
  const gateway = new Gateway(service);
  listener.server.on('request', (request, response) => route(service, endpoint, request, response));
  listener.server.on('upgrade', (request, stream, head) => {
    // The HTTP server stops listening for errors here, and a reset must not become an uncaught one.
    stream.on('error', () => {});
    gateway.upgrade(request, stream, head);
  });

  let closing: Promise<void> | undefined;
  async function shutDown(): Promise<void> {
    time.stop();
    log.close();
    for (const session of service.sessions) session.end({ code: 1001, reason: 'emulator closed' });
    await listener.close();
    for (const connection of service.connections) connection.drop();
    service.connections.clear();
  }
  const close = (): Promise<void> => (closing ??= shutDown());

  function checked<Match extends ReceivedMatch>(match: Match): Match {
    if (typeof match === 'string') wire.checkOperation(match);
    return match;
  }
  function filter<Match extends ReceivedMatch>(match: Match): Matched<Match>[] {
    checked(match);
    return log.entries.filter((entry) => matches(entry, match)) as Matched<Match>[];
  }
  const waitAmong =
    (past: readonly Received[]): Emulator['waitFor'] =>
    async (match, waitOptions) =>
      (await log.wait(checked(match), past, waitOptions)) as Matched<typeof match>;

  const emulator: Emulator = {
    apiKey: catalog.apiKey,
    dialect,
    port: listener.port,
    balancerUrl,
    endpoint,
    options: { dialect, balancerUrl },
    sample,
    panel: createPanel(service),
    faults: createFaults(service),
    get openConnections() {
      return [...service.connections].filter((connection) => connection.isOpen).length;
    },
    received: log.entries,
    packets: (operation) => filter(operation ?? { kind: 'packet' }),
    filter,
    waitFor: waitAmong(log.entries),
    next: waitAmong([]),
    runCount: (operation) => log.runs.get(checked(operation)) ?? 0,
    clearReceived: () => log.clear(),
    file: (name) => lookUp(catalog.files, name, 'file').content,
    close,
    [asyncDispose]: close,
  };
  return { emulator, service };
}
