import { formatBytes, formatDuration } from '../../output/format.js';
import { printable } from '../../output/printable.js';
import type { LicenseRow, Listings } from '../listings.js';
import type { ActionName } from '../panel-actions.js';
import { copyable } from './buttons.js';
import { capitalized, data, element, type Child } from './dom.js';
import type { Offer } from './perform.js';

/** How the page shows one listing. */
export interface Section<Row> {
  readonly empty: string;
  /** Each column's cell, under its heading. */
  readonly columns: Readonly<Record<string, (row: Row) => Child[]>>;
  nameOf(row: Row): string;
  /** What can be done to a row. The first has a button of its own. */
  offersFor(row: Row): readonly Offer[];
  /** The buttons above the table. */
  readonly offers: readonly Offer[];
}

const TONES: Readonly<Record<string, string>> = {
  active: 'good',
  authorized: 'good',
  paused: 'warning',
  resumable: 'warning',
  expired: 'bad',
  blacklisted: 'bad',
};

const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });
const times = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });
const badge = (status: string): Child =>
  element('span', { class: `badge ${TONES[status] ?? ''}` }, capitalized(status));
const chips = (levels: readonly string[]): Child[] => levels.map((level) => data(level, 'chip'));
const note = (text: string | null): Child => !!text && data(text, 'note');
const code = (text: string | null): Child => text !== null && data(text);
/** One line, with the whole text as its tooltip. */
const brief = (text: string | null): Child =>
  text !== null && Object.assign(data(text, 'code brief'), { title: printable(text) });

function endOf({ expiresAt, duration }: LicenseRow): Child[] {
  if (expiresAt !== null) return [dates.format(expiresAt), note(times.format(expiresAt))];
  return duration === null ? ['Never'] : [`After ${formatDuration(duration)}`, note('from activation')];
}

/** Offers that all apply to one subject. */
function about(subject: Offer['subject'], ...offers: (ActionName | Offer)[]): Offer[] {
  return offers.map((offer) => ({ ...(typeof offer === 'string' ? { action: offer } : offer), subject }));
}

export const SECTIONS: { readonly [Name in keyof Listings]: Section<Listings[Name][number]> } = {
  licenses: {
    empty: 'There are no licenses yet.',
    columns: {
      Key: ({ key, comment }) => [copyable(key), note(comment)],
      Status: ({ status }) => [badge(status)],
      Levels: ({ levels }) => chips(levels),
      Expires: endOf,
      'Bound to': ({ account, clientId }) => [
        brief(account ?? clientId),
        account !== null && note('account'),
      ],
    },
    nameOf: ({ key }) => key,
    offersFor: ({ key, status, isPaused, levels }) =>
      about(
        { key },
        isPaused ? 'unpause' : 'pause',
        { action: 'extend', defaults: { days: '30' } },
        'expire',
        { action: 'set-levels', defaults: { levels: levels.join(', ') } },
        'reset-client-id',
        'reinitialize',
        status === 'blacklisted' ? 'unblacklist' : 'blacklist',
        'delete',
      ),
    offers: [{ action: 'add-license' }],
  },
  accounts: {
    empty: 'There are no accounts yet. Add one here, or sign up in your app.',
    columns: {
      Login: ({ login, password, comment }) => [
        copyable(login),
        note(password && `Password: ${password}`),
        note(comment),
      ],
      Status: ({ status }) => [badge(status)],
      Levels: ({ levels }) => chips(levels),
      Licenses: ({ licenses }) => licenses.map((key) => data(key, 'code line')),
    },
    nameOf: ({ login }) => login,
    offersFor: ({ login, status }) =>
      about(
        { login },
        status === 'blacklisted' ? 'unblacklist-account' : 'blacklist-account',
        'delete-account',
      ),
    offers: [{ action: 'add-account' }],
  },
  sessions: {
    empty: 'No client is connected. Start your app with the balancer URL and the API key above.',
    columns: {
      Device: ({ clientId }) => [code(clientId)],
      Status: ({ status }) => [badge(status)],
      User: ({ user }) => [code(user)],
      Connection: ({ connection }) => [connection !== null && `#${connection}`],
    },
    nameOf: ({ session }) => `session ${session}`,
    offersFor: ({ clientId }) =>
      clientId ? about({ 'client-id': clientId }, 'disconnect', 'blacklist-client') : [],
    offers: [
      { action: 'disconnect', label: 'Disconnect all', subject: { 'client-id': '' } },
      { action: 'drop' },
    ],
  },
  variables: {
    empty: 'There are no variables yet.',
    columns: {
      Name: ({ name }) => [copyable(name)],
      Access: ({ isProtected, isPaused }) => [
        badge(isProtected ? 'protected' : 'public'),
        isPaused && badge('paused'),
      ],
      Content: ({ content }) => [code(content || null)],
    },
    nameOf: ({ name }) => name,
    offersFor({ name, content, isProtected, isPaused }) {
      const defaults = { content, protected: isProtected ? 'on' : '', paused: isPaused ? 'on' : '' };
      return about({ name }, { action: 'set-variable', label: 'Change', defaults }, 'delete-variable');
    },
    offers: [{ action: 'set-variable', label: 'Add variable' }],
  },
  files: {
    empty: 'There are no files yet.',
    columns: {
      Name: ({ name }) => [copyable(name)],
      Size: ({ size }) => [formatBytes(size)],
      'SHA-256': ({ checksum }) => [code(`${checksum.slice(0, 16)}…`)],
      Downloads: ({ downloads }) => [String(downloads)],
    },
    nameOf: ({ name }) => name,
    offersFor: ({ name }) => about({ name }, { action: 'set-file', label: 'Replace' }, 'delete-file'),
    offers: [{ action: 'set-file', label: 'Add file' }, { action: 'generate-file' }],
  },
  blacklist: {
    empty: 'No device is blacklisted.',
    columns: { Device: ({ clientId }) => [copyable(clientId)] },
    nameOf: ({ clientId }) => clientId,
    offersFor: ({ clientId }) => about({ 'client-id': clientId }, 'unblacklist-client'),
    offers: [{ action: 'blacklist-client' }],
  },
};
