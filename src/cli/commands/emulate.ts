import { untilAborted } from '../../base/until-aborted.js';
import type { Context } from '../context.js';
import { EXIT } from '../exit-code.js';
import { variableOf, type FlagName } from '../flags.js';
import type { Line } from '../output/output.js';
import { listingsOf } from '../emulate/listings.js';
import { runPanelConsole } from '../emulate/panel-console.js';
import { servePanel, type PanelServer } from '../emulate/serve-panel.js';
import { startBackend, type BackendOptions } from '../emulate/start-backend.js';

interface EmulateOptions extends BackendOptions {
  readonly panelPort?: number;
}

// More than this is no help on one screen. The JSON has them all.
const MOST_LISTED = 8;

/** A line to paste into a shell, in which a seed's text stays text. */
function assignment(flag: FlagName, value: string): string {
  if (process.platform === 'win32')
    return `$env:${variableOf(flag)} = '${value.replace(/['‘’‚‛]/g, '$&$&')}'`;
  const word = /^[\w./:-]+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`;
  return `export ${variableOf(flag)}=${word}`;
}

function listing(label: string, names: readonly string[]): Line {
  const more = names.length > MOST_LISTED ? `, and ${names.length - MOST_LISTED} more` : '';
  return [['dim', label.padEnd(11)], (names.slice(0, MOST_LISTED).join(', ') || 'none') + more];
}

/** Serves until `quit` or Ctrl-C. */
export async function emulate(context: Context, options: EmulateOptions): Promise<number> {
  const { output, signal } = context;
  const backend = await startBackend(context, options);
  let panel: PanelServer | undefined;
  try {
    panel = await servePanel(backend, options.panelPort);
    const { dialect, balancerUrl, endpoint, apiKey } = backend.emulator;
    const rows = listingsOf(backend.service);
    const licenses = rows.licenses.map(({ key }) => key);
    const accounts = rows.accounts.map(({ login }) => login);
    const variables = rows.variables.map(({ name }) => name);
    const files = rows.files.map(({ name }) => name);
    const [license] = licenses;
    const settings = Object.entries({ dialect, balancerUrl, apiKey, ...(license && { license }) });
    output.result(
      {
        ok: true,
        dialect,
        balancerUrl,
        endpoint,
        panelUrl: panel.url,
        apiKey,
        licenses,
        accounts,
        variables,
        files,
      },
      [['bold', 'The emulator is running'], ` at ${endpoint}`],
      ['Its panel is at ', ['cyan', panel.url]],
      [],
      listing('Licenses', licenses),
      listing(
        'Accounts',
        rows.accounts.map(({ login, password }) => (password ? `${login} (password ${password})` : login)),
      ),
      listing('Variables', variables),
      listing('Files', files),
      [],
      ['To connect, in another terminal:'],
      ...settings.map(([flag, value]): Line => ['  ', ['cyan', assignment(flag as FlagName, value)]]),
      ['  ', ['cyan', 'npx blazeauth-session watch']],
      [],
    );
    if (backend.isRestored && options.seed !== undefined)
      output.err.line(`The data is from ${options.state}. Delete that file to start from the seed again.`);
    output.err.line(
      'Type a panel action, such as pause, unpause or drop. help lists them all, and quit stops.',
    );
    await untilAborted(signal, runPanelConsole(context, backend, license));
  } finally {
    panel?.close();
    await backend.emulator.close();
    backend.save();
  }
  return backend.saveFailure === null ? EXIT.good : EXIT.usage;
}
