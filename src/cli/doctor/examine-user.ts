import { setTimeout as sleep } from 'node:timers/promises';
import { STATUS_OK } from '../../protocol/statuses.js';
import type { Numbering } from './examine-numbers.js';
import { judgeLevels } from './judge-levels.js';
import { judgeTimeLeft, type Reading } from './judge-time-left.js';
import type { Probe } from './probe.js';

// Whichever way the server rounds, a remainder has fallen after this long.
const COUNTDOWN = 2000;

/** Authorizes, if there is a key or an account, and reads `levels` and `time_left`. */
export async function examineUser(probe: Probe, numbering: Numbering): Promise<void> {
  const { record, settings, signIn, signal } = probe.patient;
  const { license, credentials } = signIn;
  const leaveOut = (why: string): void => {
    for (const assumption of ['levels', 'time_left'] as const) record.find(assumption, 'untested', why);
  };
  if (license === undefined && !credentials) return leaveOut('It needs a license or an account.');
  if (numbering === 'unknown') return leaveOut('With the numbers unknown, authorizing could do anything.');

  await probe.recover();
  leaveOut('The authorization failed.');
  const { fields, error } = await (credentials
    ? probe.ask('authorizeByCredentials', { args: [credentials] })
    : probe.ask('authorizeByLicense', { args: [license] }));
  if (fields?.['status'] !== STATUS_OK) throw error;
  record.find('levels', ...judgeLevels(fields['levels']));

  const readings: Reading[] = [{ value: fields['time_left'], at: Date.now() }];
  const judge = (): void => record.find('time_left', ...judgeTimeLeft(settings.dialect, readings));
  judge();
  // Were the numbers shifted, current license would be 14, which deletes under the documented ones.
  const waits = numbering === 'documented' && fields['time_left'] != null ? [0, COUNTDOWN] : [];
  for (const wait of waits) {
    await sleep(wait, undefined, { signal });
    const current = await probe.ask(credentials ? 'getCurrentAccount' : 'getCurrentLicense');
    if (current.fields?.['status'] !== STATUS_OK) break;
    readings.push({ value: current.fields['time_left'], at: Date.now() });
  }
  judge();
  // An OK that a session could not have read is a failure, whichever field was to blame.
  if (error) throw error;
}
