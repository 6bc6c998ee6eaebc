import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { Judgement } from './case-record.js';
import { COUNT_TYPES, type Numbering } from './examine-numbers.js';
import type { Probe } from './probe.js';

/** Cuts the link, and sees whether the session can be picked up and answers an old id again. */
export async function examineResumption(probe: Probe, numbering: Numbering): Promise<void> {
  const { record, settings } = probe.patient;
  const resumption = (...judgement: Judgement): void => record.find('Resume-Id', ...judgement);
  const repetition = (...judgement: Judgement): void => record.find('repeated id', ...judgement);
  repetition('untested', 'It needs a resumed session.');
  if (numbering === 'unknown') return resumption('untested', 'No packet is known that would prove it.');
  await probe.recover();
  const { resumeId } = probe;

  if (settings.dialect === 'envelope') {
    return resumeId
      ? resumption('fails', 'The handshake has the header, which this dialect should lack. It is not used.')
      : resumption('holds', 'There is none in this dialect, so each reconnect is a new session.');
  }
  if (!resumeId)
    return resumption('fails', 'The handshake has no such header, so each reconnect is a new session.');

  const type = COUNT_TYPES[numbering];
  const before = await probe.ask('getOnlineUsersCount', { type });
  if (before.error) throw before.error;
  try {
    await probe.cutAndResume(resumeId);
  } catch (error) {
    if (!(error instanceof BlazeauthError) || error.code !== 'connection_lost' || error.retryable)
      throw error;
    return resumption('fails', `The handshake with the header was refused. ${error.message}`);
  }
  // An open socket proves nothing: a refusal comes after the upgrade.
  const after = await probe.ask('getOnlineUsersCount', { type });
  if (after.error) {
    await probe.close();
    return resumption('fails', `The header is there, but a request after resuming got ${after.summary}.`);
  }
  resumption('holds', 'After a cut link the session went on without a second initialize.');

  const { error, summary } = await probe.ask('getOnlineUsersCount', { type, id: before.id });
  if (error) repetition('fails', `It got ${summary}, so a call whose reply was lost will fail.`);
  else repetition('holds', 'An id from before the cut was answered again.');
}
