import { askBalancer } from '../../actors/ask-balancer.js';
import { balancerError, readBalancerAnswer } from '../../protocol/balancer.js';
import { stepSignal, type Patient } from './patient.js';

/** Asks the balancer for a node as a session would, and writes down the answer. */
export async function lookUp(patient: Patient): Promise<string> {
  const { settings, record, redactor } = patient;
  const signal = stepSignal(patient);
  record.log('sent', `GET ${redactor.url(settings.balancerUrl)}`);
  const answer = await askBalancer(settings, Date, signal).catch((error: unknown) => {
    throw signal.aborted ? balancerError(`no answer in ${settings.timeout} ms`, true) : error;
  });
  record.log('received', `HTTP ${answer.status} ${redactor.message(answer.body)}`);
  return readBalancerAnswer(settings.balancerUrl, answer, (text) => redactor.prose(text)).endpoint;
}
