import { invalidArgument } from '../../base/invalid-argument.js';
import type { Emulator } from '../../emulator/index.js';

interface Action {
  /** `<required>` and `[optional]` words. The last takes the rest of the line. */
  readonly takes: string;
  run(emulator: Emulator, ...words: string[]): unknown;
}

const DAY = 86_400_000;

function numberOf(word: string, what: string): number {
  if (/^\d+(\.\d+)?$/.test(word)) return Number(word);
  throw invalidArgument(`${what} must be a number.`);
}

function plain(takes: string, method: keyof Emulator['panel']): Action {
  return { takes, run: ({ panel }, ...words) => (panel[method] as (...args: string[]) => void)(...words) };
}

const ACTIONS: Readonly<Record<string, Action>> = {
  pause: plain('[key]', 'pauseLicense'),
  unpause: plain('[key]', 'unpauseLicense'),
  expire: plain('[key]', 'expireLicense'),
  extend: {
    takes: '<days> [key]',
    run: ({ panel }, days, key) => panel.extendLicense(key, Math.round(numberOf(days, 'The days') * DAY)),
  },
  blacklist: plain('[key]', 'blacklistLicense'),
  unblacklist: plain('[key]', 'unblacklistLicense'),
  reinitialize: plain('[key]', 'reinitializeLicense'),
  'reset-client-id': plain('[key]', 'resetClientId'),
  delete: plain('[key]', 'deleteLicense'),
  'add-license': {
    takes: '<key> [levels]',
    run: ({ panel }, key, levels = '') => panel.addLicense({ key, levels: levels.match(/[^\s,]+/g) ?? [] }),
  },
  'blacklist-account': plain('<login>', 'blacklistAccount'),
  'unblacklist-account': plain('<login>', 'unblacklistAccount'),
  'delete-account': plain('<login>', 'deleteAccount'),
  'blacklist-client': plain('<client-id>', 'blacklistClientId'),
  'unblacklist-client': plain('<client-id>', 'unblacklistClientId'),
  'set-variable': plain('<name> <content>', 'setVariable'),
  'delete-variable': plain('<name>', 'deleteVariable'),
  version: plain('<version>', 'setVersion'),
  'pause-app': plain('', 'pauseApp'),
  'unpause-app': plain('', 'unpauseApp'),
  'delete-app': plain('', 'deleteApp'),
  disconnect: plain('[client-id]', 'disconnect'),
  event: { takes: '<number>', run: ({ panel }, type) => panel.sendEvent(numberOf(type, 'The event')) },
  drop: { takes: '', run: ({ faults }) => faults.drop() },
};

/** Each action with what it takes, as help shows it. */
export const ACTION_USAGES: readonly string[] = Object.entries(ACTIONS).map(([name, { takes }]) =>
  `${name} ${takes}`.trim(),
);

/** Carries out a line such as `extend 30 MY-KEY`. An optional key that is left out is `defaultKey`. */
export function runPanelAction(emulator: Emulator, line: string, defaultKey: string | undefined): void {
  let rest = line.trim();
  const takeWord = (): string => {
    const [word = ''] = rest.split(/\s/, 1);
    rest = rest.slice(word.length).trim();
    return word;
  };
  const name = takeWord();
  const action = Object.hasOwn(ACTIONS, name) ? ACTIONS[name] : undefined;
  if (!action) throw invalidArgument(`There is no action ${name}. Type help for the list.`);

  const usage = (): Error => invalidArgument(`Type it as: ${`${name} ${action.takes}`.trim()}`);
  const slots = action.takes.match(/\S+/g) ?? [];
  if (slots.length === 0 && rest) throw usage();
  const words = slots.flatMap((slot, index) => {
    const word = (index < slots.length - 1 ? takeWord() : rest) || (slot === '[key]' && defaultKey);
    if (!word && (slot.startsWith('<') || slot === '[key]')) throw usage();
    return word ? [word] : [];
  });
  action.run(emulator, ...words);
}
