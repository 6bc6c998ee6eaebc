import { invalidArgument } from '../../base/invalid-argument.js';
import type { Emulator } from '../../emulator/index.js';

interface Action {
  /** `<required>` and `[optional]` words. The last takes the rest of the line. */
  readonly takes: string;
  /** What `help` says of it. */
  readonly does: string;
  run(emulator: Emulator, ...words: string[]): unknown;
}

const DAY = 86_400_000;

function numberOf(word: string, what: string): number {
  if (/^\d+(\.\d+)?$/.test(word)) return Number(word);
  throw invalidArgument(`${what} must be a number.`);
}

const listOf = (text = ''): string[] => text.match(/[^\s,]+/g) ?? [];

function plain(takes: string, method: keyof Emulator['panel'], does: string): Action {
  return {
    takes,
    does,
    run: ({ panel }, ...words) => (panel[method] as (...args: string[]) => void)(...words),
  };
}

const ACTIONS: Readonly<Record<string, Action>> = {
  pause: plain('[key]', 'pauseLicense', 'pause the license'),
  unpause: plain('[key]', 'unpauseLicense', 'let a paused license run again'),
  expire: plain('[key]', 'expireLicense', 'end its time now'),
  extend: {
    takes: '<days> [key]',
    does: 'add time to the license, which sends no event',
    run: ({ panel }, days, key) => panel.extendLicense(key, Math.round(numberOf(days, 'The days') * DAY)),
  },
  blacklist: plain('[key]', 'blacklistLicense', 'ban the license and sign its users out'),
  unblacklist: plain('[key]', 'unblacklistLicense', 'lift that ban'),
  reinitialize: plain('[key]', 'reinitializeLicense', 'make it unused and unbound again'),
  'reset-client-id': plain('[key]', 'resetClientId', 'let the next device take the license'),
  delete: plain('[key]', 'deleteLicense', 'delete the license'),
  'add-license': {
    takes: '<key> [levels]',
    does: 'create a license, with levels such as basic,pro',
    run: ({ panel }, key, levels) => panel.addLicense({ key, levels: listOf(levels) }),
  },
  'set-levels': {
    takes: '<key> [levels]',
    does: "replace the license's levels, which sends no event",
    run: ({ panel }, key, levels) => panel.setLevels(key, listOf(levels)),
  },
  'blacklist-account': plain('<login>', 'blacklistAccount', 'ban the account'),
  'unblacklist-account': plain('<login>', 'unblacklistAccount', 'lift that ban'),
  'delete-account': plain('<login>', 'deleteAccount', 'delete the account'),
  'blacklist-client': plain('<client-id>', 'blacklistClientId', 'ban a device and close its sessions'),
  'unblacklist-client': plain('<client-id>', 'unblacklistClientId', 'lift that ban'),
  'set-variable': plain('<name> <content>', 'setVariable', 'add or change a variable'),
  'delete-variable': plain('<name>', 'deleteVariable', 'delete a variable'),
  version: plain('<version>', 'setVersion', "announce the application's new version"),
  'pause-app': plain('', 'pauseApp', 'close every session and refuse new ones'),
  'unpause-app': plain('', 'unpauseApp', 'accept sessions again'),
  'delete-app': plain('', 'deleteApp', 'delete the application and close every session'),
  disconnect: plain('[client-id]', 'disconnect', "close one device's sessions, or all"),
  event: {
    takes: '<number>',
    does: 'send a panel event, and change nothing',
    run: ({ panel }, type) => panel.sendEvent(numberOf(type, 'The event')),
  },
  drop: { takes: '', does: 'cut every link, as a network failure would', run: ({ faults }) => faults.drop() },
};

/** What each action does, under the way it is typed. */
export const ACTION_HELP: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries(ACTIONS).map(([name, { takes, does }]) => [`${name} ${takes}`.trim(), does]),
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
