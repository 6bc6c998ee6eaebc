import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import * as v from 'valibot';
import { WebSocketServer, type WebSocket } from 'ws';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { invalidArgument } from '../../base/invalid-argument.js';
import { eventTypes } from '../../emulator/wire/wire-numbers.js';
import { isWelcome } from '../../inspector/server/is-welcome.js';
import { answer } from '../../inspector/server/serve-page.js';
import { listingsOf } from './listings.js';
import { pageFiles } from './page-files.js';
import { runPanelForm } from './panel-actions.js';
import { MAX_MESSAGE_BYTES, type PanelView } from './panel-messages.js';
import type { Backend } from './start-backend.js';
import { trafficRow, watchTraffic, type TrafficRow } from './traffic.js';

export interface PanelServer {
  readonly url: string;
  close(): void;
}

/** Time changes the view too, as when a license expires, so an open page is compared with it this often. */
const REFRESH_INTERVAL = 250;
const MAX_REQUESTS = 200;

const commandSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ id: v.number(), action: v.string(), values: v.record(v.string(), v.string()) }),
);

function viewOf({ emulator, service, controls, saveFailure }: Backend, requests: TrafficRow[]): PanelView {
  const { dialect, balancerUrl, apiKey } = emulator;
  const { name, version, paused, deleted: isDeleted } = service.catalog.app;
  const { isOn } = controls.switches;
  const switches = {
    outage: isOn('outage'),
    'full-quota': isOn('full-quota'),
    'rate-limit': isOn('rate-limit'),
    'pause-app': paused,
  };
  const events = Object.keys(eventTypes);
  const app = { name, version, isDeleted, dialect, balancerUrl, apiKey, switches, events, saveFailure };
  return { app, ...listingsOf(service), requests };
}

/**
 * Serves the panel's page and its WebSocket, which carries all data and all commands. It has a port of its own,
 * because the emulator's port answers every origin and serves files that may hold scripts.
 */
export async function servePanel(backend: Backend, port = 0): Promise<PanelServer> {
  const files = await pageFiles();
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  /** The JSON of each part of the view, as each page last got it. */
  const shown = new WeakMap<WebSocket, ReadonlyMap<string, string>>();
  const requests: TrafficRow[] = [];
  watchTraffic(backend.emulator, (entry) => {
    if (requests.push(trafficRow(entry, (requests.at(-1)?.id ?? 0) + 1)) > MAX_REQUESTS) requests.shift();
  });

  function refresh(): void {
    // A page that is not reading is skipped, and catches up with one message later.
    const pages = [...sockets.clients].filter(({ bufferedAmount }) => bufferedAmount === 0);
    if (pages.length === 0) return;
    const parts = Object.entries(viewOf(backend, requests)).map(
      ([name, part]) => [name, JSON.stringify(part)] as const,
    );
    for (const page of pages) {
      const changed = parts.filter(([name, json]) => shown.get(page)?.get(name) !== json);
      shown.set(page, new Map(parts));
      if (changed.length > 0)
        page.send(`{"view":{${changed.map(([name, json]) => `"${name}":${json}`).join()}}}`);
    }
  }

  function obey(page: WebSocket, text: string): void {
    const command = v.safeParse(commandSchema, text);
    if (!command.success) return page.close(1007, 'A command is { id, action, values }.');
    const { id, action, values } = command.output;
    try {
      runPanelForm(backend.controls, action, values);
      backend.save();
      refresh();
      page.send(JSON.stringify({ id }));
    } catch (error) {
      if (!(error instanceof BlazeauthError)) throw error;
      page.send(JSON.stringify({ id, error: error.message }));
    }
  }

  const server = createServer((request, response) => {
    const [path = ''] = (request.url ?? '').split('?');
    const file = Object.hasOwn(files, path) ? files[path] : undefined;
    if (!isWelcome(request, []))
      answer(response, 403, 'The panel answers only at 127.0.0.1 and localhost.\n');
    else if (file && /^(GET|HEAD)$/.test(request.method ?? '')) answer(response, 200, file.body, file.type);
    else answer(response, 404, 'The panel is at /.\n');
  });
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => {});
    // A browser always names the origin of a page that opens a WebSocket, and no page can forge it.
    if (request.headers.origin === undefined || !isWelcome(request, []))
      return void stream.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => stream.destroy());
    sockets.handleUpgrade(request, stream, head, (page) => {
      page.on('error', () => {}).on('message', (data) => obey(page, data.toString()));
      refresh();
    });
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    throw invalidArgument(`The panel cannot listen on port ${port} (${code}). Choose another --panel-port.`);
  });

  const timer = setInterval(refresh, REFRESH_INTERVAL);
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close() {
      clearInterval(timer);
      for (const page of sockets.clients) page.terminate();
      server.close().closeAllConnections();
    },
  };
}
