import { invalidArgument } from '../../base/invalid-argument.js';
import { operations } from '../../protocol/operations.js';
import type { Context } from '../context.js';
import { EXIT } from '../exit-code.js';
import { printableBlock, slicesOf } from '../output/printable.js';
import { withSession } from '../with-session.js';

/** Prints a variable. A pipe may well end at a terminal, so only `--raw` lets control characters through. */
export async function printVariable(
  context: Context,
  name: string,
  { raw }: { readonly raw?: boolean },
): Promise<number> {
  const { flags, output, signal } = context;
  if (raw && output.isJson) throw invalidArgument('Give only one of --raw and --json.');
  if (raw && process.stdout.isTTY) throw invalidArgument('--raw is for a file or a pipe, not a terminal.');
  // A name that cannot be right must not cost a license its activation.
  operations.getVariable.request(flags.dialect ?? 'flat', name);
  const content = await withSession(context, {}, ({ session }) => session.getVariable(name, { signal }));

  if (output.isJson) output.result({ ok: true, name, content });
  else if (raw) process.stdout.write(content);
  else {
    let wasEscaped = false;
    for (const slice of slicesOf(content)) {
      const shown = printableBlock(slice);
      wasEscaped ||= shown !== slice;
      process.stdout.write(Buffer.from(shown));
    }
    if (!content.endsWith('\n')) process.stdout.write('\n');
    if (wasEscaped) output.err.line('Control characters were escaped. --raw and --json keep them.');
  }
  return EXIT.good;
}
