import { invalidArgument } from '../../base/invalid-argument.js';
import type { Context } from '../context.js';
import { printable } from '../output/printable.js';
import { readStdin } from './read-stdin.js';

async function prompt({ output, signal, interrupt }: Context, account: string): Promise<string> {
  const { default: password } = await import('@inquirer/password');
  const plain = (text: string): string => text;
  const theme = output.err.hasColor
    ? {}
    : { prefix: '?', style: { message: plain, help: plain, answer: plain } };
  const question = password(
    { message: `Password for ${printable(account)}:`, theme },
    { output: process.stderr, signal, clearPromptOnDone: true },
  );
  // Ctrl-D closes the prompt without settling it, and the process would end as if all were well.
  const giveUp = (): void => question.cancel();
  process.once('beforeExit', giveUp);
  try {
    return await question;
  } catch (error) {
    if ((error as Error).name === 'CancelPromptError') return '';
    if ((error as Error).name === 'ExitPromptError') interrupt();
    throw error;
  } finally {
    process.off('beforeExit', giveUp);
  }
}

async function firstLine(signal: AbortSignal): Promise<string> {
  const text = await readStdin(signal, (chunk) => chunk.includes('\n'));
  return text.split(/\r?\n/, 1)[0] ?? '';
}

/** From the environment, a hidden prompt or the first line of standard input. Spaces count. */
export async function readPassword(context: Context, account: string): Promise<string> {
  const password =
    process.env['BLAZEAUTH_PASSWORD'] ||
    (await (process.stdin.isTTY ? prompt(context, account) : firstLine(context.signal)));
  if (password) return password;
  throw invalidArgument('No password was given. Type it, pipe it in, or set BLAZEAUTH_PASSWORD.');
}
