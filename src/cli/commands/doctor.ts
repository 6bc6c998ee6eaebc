import { setTimeout as sleep } from 'node:timers/promises';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { Dialect, SignIn } from '../../index.js';
import { settingsOf } from '../../session/settings-of.js';
import type { Style } from '../output/channel.js';
import type { Context } from '../context.js';
import { CaseRecord, type Verdict } from '../doctor/case-record.js';
import { examineDialect } from '../doctor/examine-dialect.js';
import { examineNumbers } from '../doctor/examine-numbers.js';
import { examineResumption } from '../doctor/examine-resumption.js';
import { examineUser } from '../doctor/examine-user.js';
import { Probe } from '../doctor/probe.js';
import { Redactor } from '../doctor/redactor.js';
import { EXIT, exitCodeOf } from '../exit-code.js';
import type { Line } from '../output/output.js';
import { readSignIn, sessionOptionsOf } from '../input/read-sign-in.js';
import { messageOf } from '../output/report-failure.js';

const COLORS: Readonly<Record<Verdict, Style>> = { holds: 'green', fails: 'red', untested: 'dim' };
const ARROWS = { sent: '>', received: '<', note: '-' } as const;
const SECONDS_TO_OBJECT = 5;

/** Says, before anything is sent, what the one request with an effect does. */
async function warn({ output, signal }: Context, { license, credentials }: SignIn): Promise<void> {
  if (license === undefined && !credentials) return;
  const effect = credentials
    ? 'with this account. That signs it in, and may activate a license of its own and bind it to the client id.'
    : 'with this license. If it is unused, that activates it and binds it to the client id.';
  output.err.line(['yellow', 'note: '], `doctor will authorize ${effect}`);
  for (let left = output.err.isLive ? SECONDS_TO_OBJECT : 0; left > 0; left--) {
    output.err.status(`Starting in ${left} s. Ctrl-C stops.`);
    await sleep(1000, undefined, { signal });
  }
}

/** Resolves with the error that ended the examination early, if one did. */
async function examine(expected: Probe, other: Probe): Promise<BlazeauthError | undefined> {
  try {
    const probe = await examineDialect(expected, other);
    const numbering = await examineNumbers(probe);
    await examineResumption(probe, numbering);
    await examineUser(probe, numbering);
    return undefined;
  } catch (error) {
    if (expected.patient.signal.aborted || !(error instanceof BlazeauthError)) throw error;
    return error;
  } finally {
    await Promise.all([expected.close(), other.close()]);
  }
}

function linesOf({ findings, steps, transcript }: CaseRecord): Line[] {
  const time = (milliseconds: number): string => `${String(milliseconds).padStart(7)} ms  `;
  return [
    [],
    [['bold', 'Assumptions']],
    ...findings.map(({ assumption, verdict, detail }): Line => [
      '  ',
      [COLORS[verdict], verdict.padEnd(10)],
      assumption.padEnd(16),
      detail,
    ]),
    [],
    [['bold', 'Steps']],
    ...steps.map(({ name, milliseconds }): Line => [time(milliseconds), name]),
    [],
    [['bold', 'Transcript'], ' (redacted)'],
    ...transcript.map(({ at, direction, text }): Line => [['dim', time(at)], `${ARROWS[direction]} ${text}`]),
  ];
}

/** Tests what this client assumes about the protocol. All that it prints is safe to attach to a bug report. */
export async function doctor(context: Context, version: string): Promise<number> {
  const { flags, output, signal } = context;
  const signIn = await readSignIn(context);
  await warn(context, signIn);

  const record = new CaseRecord(output);
  const shared = { signIn, record, signal, redactor: new Redactor(signIn) };
  const probeFor = (dialect: Dialect): Probe =>
    new Probe({ ...shared, settings: settingsOf({ ...sessionOptionsOf(flags), dialect }) });
  const { dialect = 'flat' } = flags;
  const failure = await examine(probeFor(dialect), probeFor(dialect === 'flat' ? 'envelope' : 'flat'));

  const { findings, steps, transcript } = record;
  const ok = !failure && findings.every(({ verdict }) => verdict !== 'fails');
  const message = failure && messageOf(failure).replace(', or run doctor', '');
  const error = failure && { ...failure.toJSON(), message };
  const runtime = `Node ${process.version} on ${process.platform}`;
  output.result(
    { ok, version, runtime, findings, steps, transcript, error },
    [['bold', `blazeauth-session ${version} doctor`], `, ${runtime}`],
    ...linesOf(record),
    ...(message ? [[], [`It stopped early: ${message}`]] : []),
  );
  // On a terminal the report's last line has just said it.
  if (message && (output.isJson || !output.out.isLive)) output.err.line(['red', 'error: '], message);
  return failure ? exitCodeOf(failure) : ok ? EXIT.good : EXIT.refused;
}
