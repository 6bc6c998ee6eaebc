import { BlazeauthError } from '../../base/blazeauth-error.js';
import { balancerError, readBalancerAnswer } from '../../protocol/balancer.js';
import { rateLimitError, retryAfterOf } from '../../protocol/rate-limit.js';
import { platform } from '../../transport/platform.js';
import { stepSignal, type Patient } from './patient.js';

// Enough to tell an answer from an error page.
const MOST_BYTES = 65_536;

/** Asks the balancer for a node as a session would, and writes down the answer. */
export async function lookUp(patient: Patient): Promise<string> {
  const { settings, record, redactor } = patient;
  const signal = stepSignal(patient);
  record.log('sent', `GET ${redactor.url(settings.balancerUrl)}`);
  try {
    const response = await platform.get(settings.balancerUrl, { ...settings.network, signal });
    let bytes = Buffer.alloc(0);
    for await (const chunk of response.body) {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.length > MOST_BYTES) break;
    }
    const { status } = response;
    const body = new TextDecoder().decode(bytes);
    record.log('received', `HTTP ${status} ${redactor.message(body)}`);
    if (status === 429) throw rateLimitError(retryAfterOf(response.header('retry-after'), Date.now()));
    return readBalancerAnswer(settings.balancerUrl, status, body, (text) => redactor.prose(text)).endpoint;
  } catch (error) {
    if (error instanceof BlazeauthError) throw error;
    throw balancerError(
      signal.aborted ? `no answer in ${settings.timeout} ms` : (error as Error).message,
      true,
    );
  }
}
