import { untilAborted } from '../../base/until-aborted.js';
import { startEmulator } from '../../emulator/index.js';
import { withSampleData } from '../../emulator/data/sample.js';
import type { Context } from '../context.js';
import { EXIT } from '../exit-code.js';
import { variableOf, type FlagName } from '../flags.js';
import type { Line } from '../output/output.js';
import { runPanelConsole } from '../emulate/panel-console.js';
import { readSeedFile } from '../input/read-seed-file.js';

interface EmulateOptions {
  readonly seed?: string;
  readonly port?: number;
  readonly rateLimit: boolean;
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
export async function emulate(
  context: Context,
  { seed: path, port, rateLimit }: EmulateOptions,
): Promise<number> {
  const { flags, output, signal } = context;
  const given = path === undefined ? {} : await untilAborted(signal, readSeedFile(path));
  const seed = withSampleData(given);
  const emulator = await startEmulator({ ...seed, dialect: flags.dialect, port, rateLimit, logLimit: 0 });
  try {
    const { dialect, balancerUrl, endpoint, apiKey, sample } = emulator;
    const licenses = seed.licenses.map(({ key }) => key);
    const accounts = seed.accounts.map(({ login, email }) => (login ?? email)!);
    const [variables, files] = [Object.keys(seed.variables), Object.keys(seed.files)];
    const [license] = licenses;
    const settings = Object.entries({ dialect, balancerUrl, apiKey, ...(license && { license }) });
    output.result(
      { ok: true, dialect, balancerUrl, endpoint, apiKey, licenses, accounts, variables, files },
      [['bold', 'The emulator is running'], ` at ${endpoint}`],
      [],
      listing('Licenses', licenses),
      listing('Accounts', given.accounts ? accounts : [`${sample.login} (password ${sample.password})`]),
      listing('Variables', variables),
      listing('Files', files),
      [],
      ['To connect, in another terminal:'],
      ...settings.map(([flag, value]): Line => ['  ', ['cyan', assignment(flag as FlagName, value)]]),
      ['  ', ['cyan', 'npx blazeauth-session watch']],
      [],
    );
    output.err.line(
      'Type a panel action, such as pause, unpause or drop. help lists them all, and quit stops.',
    );
    await untilAborted(signal, runPanelConsole(context, emulator, license));
    return EXIT.good;
  } finally {
    await emulator.close();
  }
}
