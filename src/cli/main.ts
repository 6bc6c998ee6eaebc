#!/usr/bin/env node
import { constants } from 'node:os';
import { EXIT } from './exit-code.js';
import { Output } from './output/output.js';
import { runProgram } from './program.js';
import { reportFailure } from './output/report-failure.js';

type Ending = 'SIGINT' | 'SIGTERM' | 'SIGPIPE';

const output = new Output();
const stopping = new AbortController();
const { signal } = stopping;
let writeFailure: string | undefined;

// Once only: a second Ctrl-C finds no handler, and ends a clean-up that takes too long.
for (const name of ['SIGINT', 'SIGTERM'] as const) process.once(name, () => stopping.abort(name));
// Node's own exit code would be 1, which here means a refusal.
process.on('uncaughtException', (error) => process.exit(reportFailure(output, error)));
process.stderr.on('error', () => {});
process.stdout.on('error', ({ code }: NodeJS.ErrnoException) => {
  if (code !== 'EPIPE') writeFailure ??= code;
  stopping.abort('SIGPIPE');
});

const code = await runProgram(process.argv.slice(2), {
  output,
  signal,
  interrupt: () => stopping.abort('SIGINT'),
}).catch((error: unknown) => (signal.aborted ? undefined : reportFailure(output, error)));

output.err.clearStatus();
if (!signal.aborted || code !== undefined) await output.out.flush();
const ending = signal.reason as Ending | undefined;
if (writeFailure) {
  output.err.line(['red', 'error: '], `Cannot write to standard output (${writeFailure}).`);
  process.exitCode = EXIT.usage;
} else if (ending === 'SIGINT' || ending === 'SIGTERM') {
  process.exitCode = 128 + constants.signals[ending];
  // A shell leaves its loop only if the child died of the signal itself.
  if (process.platform !== 'win32') process.removeAllListeners(ending).kill(process.pid, ending);
} else {
  // A verdict stands even if nobody read it. Without one, 141 is what a shell shows for a broken pipe.
  process.exitCode = code ?? 141;
}
