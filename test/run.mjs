// Runs each test file in a process of its own: those listed in slow.txt with --slow, and the others without it.
// Any other argument chooses files of either kind by a part of their path.
import { spawn } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { stripVTControlCharacters } from 'node:util';

// A file that is still running by then has leaked a socket or a timer.
const FILE_TIMEOUT = 600_000;

// Licensing follows these by default, and the tests' servers are on loopback.
for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name];

const isSlowRun = process.argv.includes('--slow');
const filters = process.argv.slice(2).filter((argument) => argument !== '--slow');
const all = readdirSync('test', { recursive: true })
  .map((file) => `test/${file.replaceAll('\\', '/')}`)
  .filter((file) => file.endsWith('.test.ts') && !file.includes('node_modules'))
  .sort();
const slow = readFileSync('test/slow.txt', 'utf8').match(/^test\/\S+/gm) ?? [];
const gone = slow.filter((file) => !all.includes(file));
if (gone.length > 0) throw new Error(`test/slow.txt lists what does not exist: ${gone.join(', ')}`);
const files = all.filter((file) =>
  filters.length > 0 ? filters.some((filter) => file.includes(filter)) : slow.includes(file) === isSlowRun,
);

function execute(file) {
  return new Promise((resolve) => {
    const child = spawn(process.execPath, ['--import', 'tsx', file], {
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: FILE_TIMEOUT,
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => (output += text));
    }
    child.on('close', (code) => resolve({ code, output: stripVTControlCharacters(output) }));
  });
}

/** uvu exits with 0 and no summary when a test's promise never settles, so a missing summary is a failure. */
function tally({ code, output }) {
  const [total, passed, skipped] = ['Total', 'Passed', 'Skipped'].map((label) =>
    Number(new RegExp(`^ +${label}: +(\\d+)`, 'm').exec(output)?.[1] ?? 0),
  );
  const isBroken = code !== 0 || (total + skipped === 0 && !output.includes('SKIPPED: '));
  return { passed, skipped, failed: Math.max(total - passed, Number(isBroken)) };
}

const sum = { passed: 0, failed: 0, skipped: 0 };
const queue = [...files];

async function work() {
  while (queue.length > 0) {
    const file = queue.shift();
    const start = performance.now();
    const result = await execute(file);
    const counts = tally(result);
    for (const key of Object.keys(sum)) sum[key] += counts[key];
    const seconds = ((performance.now() - start) / 1000).toFixed(1);
    console.log(`${counts.failed ? 'FAIL' : 'ok  '} ${file} (${counts.passed}, ${seconds} s)`);
    if (counts.failed) console.log(`${result.output}\nexit code: ${result.code}\n`);
    else for (const [line] of result.output.matchAll(/(SKIPPED|REPORT): .*/g)) console.log(`       ${line}`);
  }
}

await Promise.all(Array.from({ length: Math.min(4, availableParallelism()) }, work));
console.log(`\n${sum.passed} passed, ${sum.failed} failed, ${sum.skipped} skipped`);
if (filters.length === 0 && !isSlowRun) console.log(`npm run test:slow runs ${slow.length} more files.`);
const skippedWrongly = sum.skipped > 0 && process.env.BLAZEAUTH_NO_SKIP;
if (files.length === 0 || sum.failed > 0 || skippedWrongly) process.exitCode = 1;
