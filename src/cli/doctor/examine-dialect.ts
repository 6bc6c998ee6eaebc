import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { Answer, Probe } from './probe.js';

/** A refusal shows the dialect as well as a success does. */
function isReply({ fields }: Answer): boolean {
  return typeof fields?.['status'] === 'number';
}

/**
 * Finds the probe whose dialect the server answers, and leaves it initialized. A second try is harmless:
 * flat's initialize has the number of the envelope's ping, and the envelope's has the number of flat's
 * create account but no login to create.
 */
export async function examineDialect(expected: Probe, other: Probe): Promise<Probe> {
  const { record, settings } = expected.patient;
  const { dialect } = settings;
  const otherDialect = other.patient.settings.dialect;

  function settle(probe: Probe, { error }: Answer): Probe {
    if (probe === expected) record.find('dialect', 'holds', `The server answers in the ${dialect} dialect.`);
    else
      record.find(
        'dialect',
        'fails',
        `The server speaks ${otherDialect}, not ${dialect}. Set the dialect to ${otherDialect}.`,
      );
    if (error) throw error;
    return probe;
  }

  const first = await expected.start();
  if (isReply(first)) return settle(expected, first);
  const second = await other.start().catch((error: unknown) => {
    // An API key that only one dialect allows leaves nothing to try.
    throw error instanceof BlazeauthError && error.code === 'invalid_argument' ? first.error : error;
  });
  if (isReply(second)) return settle(other, second);
  record.find(
    'dialect',
    'fails',
    `Neither is answered: ${dialect} got ${first.summary}, and ${otherDialect} ${second.summary}.`,
  );
  throw first.error;
}
