// The terminal and the page both take their actions from this table, so it must run in a browser too.
import { invalidArgument } from '../../base/invalid-argument.js';
import type { Emulator, EmulatorEvent, LicenseSeed } from '../../emulator/index.js';
import type { Switches, SwitchName } from './switches.js';

export interface Controls extends Pick<Emulator, 'panel' | 'faults'> {
  readonly switches: Switches;
}

/** What was typed or filled in, by the name of its field. An optional field that is empty is left out. */
export type Values = Readonly<Record<string, string | undefined>>;

export interface Action {
  /** The text of its button. */
  readonly label: string;
  /** `<required>` and `[optional]` words. The last takes the rest of the line. */
  readonly takes: string;
  /** Optional fields that only the page's form offers. */
  readonly extras?: string;
  /** What `help` and the form say of it. */
  readonly does: string;
  run(controls: Controls, values: Values): void;
}

const DAY = 86_400_000;

function numberOf(word: string | undefined, what: string): number {
  if (/^\d+(\.\d+)?$/.test(word ?? '')) return Number(word);
  throw invalidArgument(`${what} must be a number.`);
}

const listOf = (text = ''): string[] => text.match(/[^\s,]+/g) ?? [];
const millisecondsOf = (days: string | undefined): number => Math.round(numberOf(days, 'The days') * DAY);

function pairsOf(text: string): Record<string, string> {
  const pairs = text.split(',').map((pair) => /^\s*([^=]+?)\s*=\s*(.*?)\s*$/s.exec(pair)?.slice(1));
  if (pairs.includes(undefined))
    throw invalidArgument('Give the content as name=value, with commas between.');
  return Object.fromEntries(pairs as string[][]);
}

/** An action that passes its words to one method of the panel. */
function plain(label: string, takes: string, method: keyof Emulator['panel'], does: string): Action {
  return {
    label,
    takes,
    does,
    run: ({ panel }, values) => (panel[method] as (...args: unknown[]) => void)(...Object.values(values)),
  };
}

function toggle(label: string, name: SwitchName, does: string): Action {
  return {
    label,
    takes: '<on|off>',
    does,
    run({ switches }, { 'on|off': position }) {
      if (position !== 'on' && position !== 'off') throw invalidArgument(`Type it as: ${name} <on|off>`);
      switches.turn(name, position === 'on');
    },
  };
}

export const ACTIONS = {
  pause: plain('Pause', '[key]', 'pauseLicense', 'pause the license'),
  unpause: plain('Unpause', '[key]', 'unpauseLicense', 'let a paused license run again'),
  expire: plain('Expire now', '[key]', 'expireLicense', 'end its time now'),
  extend: {
    label: 'Extend',
    takes: '<days> [key]',
    does: 'add time to the license, which sends no event',
    run: ({ panel }, { days, key }) => panel.extendLicense(key!, millisecondsOf(days)),
  },
  'set-levels': {
    label: 'Set levels',
    takes: '<key> [levels]',
    does: "replace the license's levels, which sends no event",
    run: ({ panel }, { key, levels }) => panel.setLevels(key!, listOf(levels)),
  },
  blacklist: plain('Blacklist', '[key]', 'blacklistLicense', 'ban the license and sign its users out'),
  unblacklist: plain('Unblacklist', '[key]', 'unblacklistLicense', 'lift the ban on the license'),
  reinitialize: plain('Reinitialize', '[key]', 'reinitializeLicense', 'make it unused and unbound again'),
  'reset-client-id': plain('Reset device', '[key]', 'resetClientId', 'let the next device take the license'),
  delete: plain('Delete license', '[key]', 'deleteLicense', 'delete the license'),
  'add-license': {
    label: 'Add license',
    takes: '<key> [levels]',
    extras: 'duration expires status client-id comment',
    does: 'create a license',
    run: ({ panel }, { key, levels, duration, expires, status, 'client-id': clientId, comment }) =>
      panel.addLicense({
        key: key!,
        levels: listOf(levels),
        ...(duration && { duration: millisecondsOf(duration) }),
        ...(expires && { expiresAt: expires }),
        ...(status && { status: status as LicenseSeed['status'] }),
        ...(clientId && { clientId }),
        ...(comment && { comment }),
      }),
  },
  'add-account': {
    label: 'Add account',
    takes: '<login> <password> [keys]',
    extras: 'levels comment',
    does: 'create an account; a login with an @ is an email address',
    run: ({ panel }, { login, password, keys, levels, comment }) =>
      panel.addAccount({
        [login!.includes('@') ? 'email' : 'login']: login,
        password: password!,
        licenses: listOf(keys),
        ...(levels && { levels: listOf(levels) }),
        ...(comment && { comment }),
      }),
  },
  'blacklist-account': plain('Blacklist', '<login>', 'blacklistAccount', 'ban the account'),
  'unblacklist-account': plain('Unblacklist', '<login>', 'unblacklistAccount', 'lift the ban on the account'),
  'delete-account': plain('Delete account', '<login>', 'deleteAccount', 'delete the account'),
  'blacklist-client': plain(
    'Blacklist device',
    '<client-id>',
    'blacklistClientId',
    'ban a device and close its sessions',
  ),
  'unblacklist-client': plain(
    'Unblacklist',
    '<client-id>',
    'unblacklistClientId',
    'lift the ban on the device',
  ),
  'set-variable': {
    label: 'Set variable',
    takes: '<name> <content>',
    extras: 'protected paused',
    does: 'add or change a variable',
    run: ({ panel }, { name, content = '', protected: isProtected, paused }) =>
      panel.setVariable(
        name!,
        isProtected || paused ? { content, protected: !!isProtected, paused: !!paused } : content,
      ),
  },
  'delete-variable': plain('Delete variable', '<name>', 'deleteVariable', 'delete a variable'),
  'set-file': {
    label: 'Set file',
    takes: '<name> [text]',
    extras: 'upload',
    does: 'add or replace a file',
    run({ panel }, { name, text = '', upload }) {
      if (text && upload) throw invalidArgument('Give either a text or a file to upload, not both.');
      panel.setFile(name!, upload ? Buffer.from(upload, 'base64') : text);
    },
  },
  'generate-file': {
    label: 'Generate file',
    takes: '<name> <bytes>',
    does: 'add or replace a file of so many generated bytes',
    run: ({ panel }, { name, bytes }) => panel.setFile(name!, { size: numberOf(bytes, 'The size') }),
  },
  'delete-file': plain('Delete file', '<name>', 'deleteFile', 'delete a file'),
  version: plain('Set version', '<version>', 'setVersion', "announce the application's new version"),
  'pause-app': plain('App paused', '', 'pauseApp', 'close every session and refuse new ones'),
  'unpause-app': plain('Unpause application', '', 'unpauseApp', 'accept sessions again'),
  'delete-app': plain(
    'Delete application',
    '',
    'deleteApp',
    'delete the application and close every session',
  ),
  disconnect: plain('Disconnect', '[client-id]', 'disconnect', "close one device's sessions, or all"),
  event: {
    label: 'Send event',
    takes: '<event> [pairs]',
    does: 'send a panel event by its name or number, and change nothing',
    run({ panel }, { event, pairs }) {
      const type = /^\d+$/.test(event!) ? Number(event) : (event as EmulatorEvent);
      if (pairs) panel.sendEvent(type, pairsOf(pairs));
      else panel.sendEvent(type);
    },
  },
  drop: {
    label: 'Cut every link',
    takes: '',
    does: 'cut every link, as a network failure would',
    run: ({ faults }) => faults.drop(),
  },
  outage: toggle('Outage', 'outage', 'cut every link and answer new ones with HTTP 502'),
  'full-quota': toggle('Full quota', 'full-quota', 'refuse new sessions and keep the open ones'),
  'rate-limit': toggle('Rate limit', 'rate-limit', 'block every client for sending too much'),
} satisfies Record<string, Action>;

export type ActionName = keyof typeof ACTIONS;

export interface Field {
  readonly name: string;
  readonly isRequired: boolean;
}

/** The fields that a text such as `<days> [key]` names. */
export function fieldsOf(words: string): Field[] {
  return (words.match(/\S+/g) ?? []).map((word) => ({
    name: word.replace(/[<>[\]]/g, ''),
    // The terminal fills in a key that is left out.
    isRequired: word.startsWith('<') || word === '[key]',
  }));
}

export const formFieldsOf = ({ takes, extras = '' }: Action): Field[] => fieldsOf(`${takes} ${extras}`);

function actionOf(name: string): Action {
  if (Object.hasOwn(ACTIONS, name)) return ACTIONS[name as ActionName];
  throw invalidArgument(`There is no action ${name}. Type help for the list.`);
}

/** What each action does, under the way it is typed. */
export const ACTION_HELP: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries(ACTIONS).map(([name, { takes, does }]) => [`${name} ${takes}`.trim(), does]),
);

/** Carries out an action with the values of the page's form. */
export function runPanelForm(controls: Controls, name: string, given: Values): void {
  const action = actionOf(name);
  const values = formFieldsOf(action).flatMap(({ name: field, isRequired }) => {
    if (isRequired && given[field] === undefined) throw invalidArgument(`${name} needs its ${field}.`);
    return isRequired || given[field] ? [[field, given[field]]] : [];
  });
  action.run(controls, Object.fromEntries(values));
}

/** Carries out a line such as `extend 30 MY-KEY`. An optional key that is left out is `defaultKey`. */
export function runPanelAction(controls: Controls, line: string, defaultKey: string | undefined): void {
  let rest = line.trim();
  const takeWord = (): string => {
    const [word = ''] = rest.split(/\s/, 1);
    rest = rest.slice(word.length).trim();
    return word;
  };
  const name = takeWord();
  const { takes } = actionOf(name);

  const usage = (): Error => invalidArgument(`Type it as: ${`${name} ${takes}`.trim()}`);
  const fields = fieldsOf(takes);
  if (fields.length === 0 && rest) throw usage();
  const values = fields.map(({ name: field, isRequired }, index) => {
    const fallback = field === 'key' && takes.includes('[key]') ? defaultKey : undefined;
    const word = (index < fields.length - 1 ? takeWord() : rest) || fallback;
    if (!word && isRequired) throw usage();
    return [field, word];
  });
  runPanelForm(controls, name, Object.fromEntries(values));
}
