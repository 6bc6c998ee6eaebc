import { randomUUID } from 'node:crypto';
import type { Dialect } from '../../protocol/dialect.js';
import { operations, type OperationName } from '../../protocol/operations.js';
import type { StatusName } from '../../protocol/statuses.js';
import type { Probe } from './probe.js';

export type Numbering = 'documented' | 'shifted' | 'unknown';

/** The lowest flat number that is in doubt. */
const FIRST_IN_DOUBT = 9;

/** The flat dialect's users count under each numbering. Its reply is unlike any other, so it tells them apart. */
export const COUNT_TYPES = { documented: 10, shifted: 9 } as const;

type Expectation = readonly [name: OperationName, status: StatusName, ...args: unknown[]];

function expectationsOf(dialect: Dialect): readonly Expectation[] {
  const absent = `doctor-${randomUUID().slice(0, 8)}`;
  return dialect === 'flat'
    ? [
        ['getFileMetadata', 'FileNotFound', `${absent}.bin`],
        ['getCurrentLicense', 'NotAuthorized'],
        ['setPanelEventsSubscription', 'Ok', false],
      ]
    : [
        ['ping', 'Ok'],
        ['getSessionValue', 'StoreValueNotFound', absent],
        ['getCurrentLicense', 'NotAuthorized'],
      ];
}

function shiftedTypes(): string {
  const entries = Object.entries(operations).flatMap(([name, { types }]) =>
    types.flat !== null && types.flat >= FIRST_IN_DOUBT ? [`${name}: ${types.flat - 1}`] : [],
  );
  return `{ ${entries.join(', ')} }`;
}

/** Tests the packet numbers that can be tested without harm, in a session that is not authorized. */
export async function examineNumbers(probe: Probe): Promise<Numbering> {
  const { record, settings } = probe.patient;
  const { dialect } = settings;
  const tested: (number | null)[] = [];

  if (dialect === 'flat') {
    const documented = await probe.ask('getOnlineUsersCount', { type: COUNT_TYPES.documented });
    if (documented.error) {
      await probe.recover();
      const shifted = await probe.ask('getOnlineUsersCount', { type: COUNT_TYPES.shifted });
      const detail = shifted.error
        ? `The users count is neither packet 10, which got ${documented.summary}, nor 9, which got ${shifted.summary}.`
        : `The users count is packet 9, not 10, so the numbers seem shifted down by one, and getSessionValue would delete. If so, the packetTypes option should be ${shiftedTypes()}.`;
      record.find('packet numbers', 'fails', detail);
      return shifted.error ? 'unknown' : 'shifted';
    }
    tested.push(COUNT_TYPES.documented);
  }

  const surprises: string[] = [];
  for (const [name, expected, ...args] of expectationsOf(dialect)) {
    await probe.recover();
    const { error, summary } = await probe.ask(name, { args });
    const type = operations[name].types[dialect];
    tested.push(type);
    if ((error ? error.statusName : 'Ok') !== expected)
      surprises.push(`Packet ${type} (${name}) got ${summary}, where ${expected} was expected.`);
  }
  if (surprises.length > 0) record.find('packet numbers', 'fails', surprises.join(' '));
  else {
    const list = tested.sort((a, b) => a! - b!).join(', ');
    record.find(
      'packet numbers',
      'holds',
      `Packets ${list} answer as documented. The others were not tried.`,
    );
  }
  return 'documented';
}
