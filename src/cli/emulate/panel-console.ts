import { createInterface } from 'node:readline';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { Received } from '../../emulator/index.js';
import type { Context } from '../context.js';
import { listingsOf } from './listings.js';
import { ACTION_HELP, runPanelAction } from './panel-actions.js';
import { LISTING_NAMES, printListing } from './print-listing.js';
import type { Backend } from './start-backend.js';
import { watchTraffic } from './traffic.js';

const DESCRIPTIONS = {
  'list [what]': `show the ${LISTING_NAMES.replace(/, (?=\w+$)/, ' or ')}`,
  ...ACTION_HELP,
};
const HELP = Object.entries({ ...DESCRIPTIONS, help: 'show this list', quit: 'stop the emulator' });
const WORDS = HELP.map(([usage]) => usage.split(' ')[0]!);

function showHelp({ output }: Context): void {
  const width = Math.max(...HELP.map(([usage]) => usage.length));
  output.result(
    { ok: true, actions: Object.keys(DESCRIPTIONS), descriptions: DESCRIPTIONS },
    ...HELP.map(([usage, does]) => [`${usage.padEnd(width)}  ${does}`]),
    [
      'A [key] that is left out is the first license. Write [levels] and [keys] as basic,pro, and [pairs] as a=1,b=2.',
    ],
  );
}

/** Names only: a packet's fields hold keys and passwords. */
function describe(entry: Received): string | undefined {
  switch (entry.kind) {
    case 'handshake':
      if (entry.status !== 101) return `#${entry.connection} refused with HTTP ${entry.status}`;
      return `#${entry.connection} ${entry.resumed ? 'resumed' : 'connected'}`;
    case 'packet':
      if (entry.repeated) return `#${entry.connection} ${entry.operation} again, not run twice`;
      return `#${entry.connection} ${entry.operation}${entry.status ? `: ${entry.status}` : ''}`;
    case 'close':
      return `#${entry.connection} closed with ${entry.code} ${entry.reason}`.trim();
    default:
      return undefined;
  }
}

/** Takes panel actions from standard input and shows the traffic. Resolves on `quit`, or Ctrl-D at a terminal. */
export function runPanelConsole(context: Context, backend: Backend, key: string | undefined): Promise<void> {
  const { output, signal, interrupt } = context;
  const terminal = process.stdin.isTTY === true && output.err.isLive;
  const lines = createInterface({
    input: process.stdin,
    ...(terminal && { output: process.stderr }),
    terminal,
    prompt: 'panel> ',
    completer: (start: string) => [WORDS.filter((word) => word.startsWith(start)), start],
    signal,
  });
  let isOpen = true;

  function abovePrompt(print: () => void): void {
    output.err.status('');
    print();
    if (terminal && isOpen) lines.prompt(true);
  }

  function obey(line: string): void {
    if (line === 'help') return showHelp(context);
    try {
      const [action, ...words] = line.split(/\s+/);
      if (action === 'list')
        return printListing(output, listingsOf(backend.service), words.join(' ') || undefined);
      runPanelAction(backend.controls, line, key);
      backend.save();
      output.result({ ok: true, action }, [['green', 'ok']]);
    } catch (error) {
      if (!(error instanceof BlazeauthError)) throw error;
      output.err.line(['red', 'error: '], error.message);
      output.result({ ok: false, error });
    }
  }

  watchTraffic(backend.emulator, (entry) => {
    const text = describe(entry);
    if (text) abovePrompt(() => output.err.line(['dim', text]));
  });

  if (terminal) lines.prompt();
  return new Promise((resolve) => {
    lines.on('SIGINT', interrupt);
    lines.on('line', (text) => {
      const line = text.trim();
      if (line !== 'quit' && line !== 'exit') return abovePrompt(() => line && obey(line));
      lines.close();
      // A pipe that is still open would keep the process alive.
      process.stdin.destroy();
      resolve();
    });
    lines.on('close', () => {
      isOpen = false;
      // A service manager gives no input at all, and that is no reason to stop serving.
      if (process.stdin.isTTY) resolve();
    });
  });
}
