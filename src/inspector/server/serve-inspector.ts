import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { Broadcast } from './broadcast.js';
import { INTAKE_PATH, type FeedMessage } from '../feed/feed-message.js';
import { DEFAULT_HISTORY } from '../feed/history.js';
import { Intake, type Visit } from './intake.js';
import { isWelcome, mayReport } from './is-welcome.js';
import { layoutFiles } from '../layout-files.js';
import { pageFiles } from '../page-files.js';
import type { OpenedRecording } from '../recording/recording-file.js';
import { answer, servePage } from './serve-page.js';

export interface ServerSettings {
  readonly port: number;
  readonly history?: number;
  readonly allowOrigins?: readonly string[];
  readonly appOrigins?: readonly string[];
  /** Shown in place of any application. */
  readonly recording?: OpenedRecording | undefined;
  readonly onVisit?: (visit: Visit) => void;
}

export interface InspectorServer {
  readonly url: string;
  readonly publish: (message: FeedMessage) => void;
  readonly close: () => Promise<void>;
}

/** Serves the page, the feed that viewers read and the intake that applications write to, on loopback. */
export async function serveInspector(settings: ServerSettings): Promise<InspectorServer> {
  const { port, history = DEFAULT_HISTORY, allowOrigins = [], appOrigins = [], recording } = settings;
  const { onVisit = (): void => {} } = settings;
  const files = await pageFiles();
  const feed = new Broadcast(history, recording);
  const publish = (message: FeedMessage): void => feed.publish(message);
  const intake = new Intake(feed, onVisit);
  const server = createServer((request, response) => {
    if (!isWelcome(request, []))
      answer(response, 403, 'The inspector answers only its own page, at 127.0.0.1 or localhost.\n');
    else if (!request.url?.startsWith('/elk/')) servePage(files, request, response);
    else
      layoutFiles().then(
        (scripts) => servePage(scripts, request, response),
        () => answer(response, 500, 'The layout library could not be loaded.\n'),
      );
  });
  server.on('upgrade', (request, socket, head) => {
    if (request.url !== INTAKE_PATH) {
      if (isWelcome(request, allowOrigins)) return feed.accept(request, socket, head);
    } else if (!recording) {
      if (mayReport(request, appOrigins)) return intake.accept(request, socket, head);
      onVisit({ type: 'refused', origin: request.headers.origin });
    }
    socket.on('error', () => socket.destroy());
    socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => socket.destroy());
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((cause: NodeJS.ErrnoException) => {
    const message = `The inspector cannot use port ${port} (${cause.code}). Give another port, or 0 for a free one.`;
    throw new BlazeauthError('invalid_argument', message, { cause });
  });

  async function close(): Promise<void> {
    const stopped = once(server.close(), 'close');
    server.closeAllConnections();
    // Viewers go first: the applications have not stopped, and an open page should not say that they have.
    await Promise.all([feed.close(), intake.close(), stopped]);
  }

  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, publish, close };
}
