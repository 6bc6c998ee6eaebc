import { BlazeauthError } from '../../base/blazeauth-error.js';
import { EXIT, exitCodeOf } from '../exit-code.js';
import type { Output } from './output.js';

/** The library's messages name its options, and here the user has flags. */
const FLAG_NAMES: readonly (readonly [RegExp, string])[] = [
  [/^apiKey\b/, 'The API key'],
  [/^clientId\b/, 'The client id'],
  [/^(?:options\.)?(endpoint|proxy|login|email) must/, '--$1 must'],
  [/\b(?:options\.)?balancerUrl\b/, '--balancer-url'],
  [/\bthe dialect (?:option|and packetTypes options)/, '--dialect, or run doctor'],
  [/\bAuthorize first\b/, 'It needs a license or an account, such as --license or --login'],
  [/\ballowUnverified\b/, '--allow-unverified'],
  [/\bCheck the tls option\. (If .*) tls\.extraCa or/, '$1'],
  [/^--proxy must be 'env', false,/, '--proxy must be env'],
  [/\bthe tls option/, 'its certificate, or set NODE_EXTRA_CA_CERTS'],
];

export function messageOf(error: BlazeauthError): string {
  return FLAG_NAMES.reduce((text, [option, flag]) => text.replace(option, flag), error.message);
}

/** Says what went wrong and gives the exit code. Only a fault of our own shows its stack. */
export function reportFailure(output: Output, error: unknown): number {
  if (error instanceof BlazeauthError) {
    const message = messageOf(error);
    output.err.line(['red', 'error: '], message);
    output.result({ ok: false, error: { ...error.toJSON(), message } });
    return exitCodeOf(error);
  }
  output.err.line(['red', 'error: '], 'This is a fault in blazeauth-session. Please report it.');
  const details = (error instanceof Error && error.stack) || String(error);
  for (const line of details.split('\n')) output.err.line(line);
  output.result({ ok: false, error: { code: 'bug', message: String(error) } });
  return EXIT.bug;
}
