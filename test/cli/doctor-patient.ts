// Servers for doctor to examine, scripted in literal frames so that any one assumption can be made to fail.
import type { Dialect } from '../../src/index.js';
import { IDENTITY, initializes, offersResumption, startScriptedServer } from '../support/scripted-server.js';
import type { Behaviour, Received } from '../support/scripted-server.js';
import { run, type RunOptions } from './command.js';

export function on(type: number, act: (request: Received) => unknown): Behaviour {
  return { packet: (request) => request.type === type && (act(request), true) };
}
export const says = (type: number, fields: string) => on(type, ({ reply }) => reply(fields));
export const closes = (type: number, code: number, reason = '') =>
  on(type, ({ peer }) => peer.socket.close(code, reason));

export const COUNT = '"status":1,"online_users_count":4';
export const READS = [
  says(9, '"status":300'),
  says(10, COUNT),
  says(15, '"status":3'),
  says(17, '"status":1'),
];
export const SOUND = [initializes, offersResumption, ...READS];

/** Runs doctor under `--json` against a server with these behaviours, of which the first that fits wins. */
export async function examine(
  dialect: Dialect,
  behaviours: Behaviour[],
  flags: string[] = [],
  options?: RunOptions,
) {
  const server = await startScriptedServer(dialect, ...behaviours);
  const aim = ['--balancer-url', server.balancerUrl, '--api-key', IDENTITY.apiKey, '--dialect', dialect];
  const result = await run(['doctor', '--json', ...aim, ...flags], options);
  const types = server.frames.map((frame) => JSON.parse(frame).type);
  return { ...result, ...findingsOf(result.json[0]), server, types };
}

export function findingsOf(report: {
  findings: Record<string, string>[];
  error?: { statusName?: string; code: string };
}) {
  const by = (key: string) =>
    Object.fromEntries(report.findings.map((finding) => [finding.assumption, finding[key]]));
  const verdicts = by('verdict');
  const failed = Object.keys(verdicts).filter((name) => verdicts[name] === 'fails');
  return { verdicts, details: by('detail'), failed, error: report.error };
}
