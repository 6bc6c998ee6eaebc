import { untilAborted } from '../base/until-aborted.js';
import type { Inspector } from '../index.js';
import type { Context } from './context.js';
import type { Flags } from './flags.js';
import { reportFailure } from './output/report-failure.js';

export type CommandIo = Pick<Context, 'output' | 'signal' | 'interrupt'>;

/** Runs a command. If it started the inspector for someone at a terminal, the page outlives the command. */
export async function withInspector(
  io: CommandIo,
  flags: Flags,
  run: (context: Context) => Promise<number>,
): Promise<number> {
  const { output, signal } = io;
  let close: (() => unknown) | undefined;

  async function inspector(): Promise<Inspector | undefined> {
    if (!flags.inspect) return undefined;
    const { startInspector } = await import('../inspector/index.js');
    const page = await startInspector({ port: flags.inspectPort });
    close = () => page.close();
    output.err.line('The inspector is at ', ['cyan', page.url]);
    if (output.err.isLive) (await import('./open-browser.js')).openBrowser(page.url);
    return page.inspect;
  }

  try {
    const code = await run({ ...io, flags, inspector }).catch((error: unknown) => {
      if (signal.aborted) throw error;
      return reportFailure(output, error);
    });
    if (close && output.err.isLive) await keepInspectorUp(io);
    return code;
  } finally {
    await close?.();
  }
}

export function keepInspectorUp({ output, signal }: CommandIo): Promise<never> {
  output.err.line('The inspector stays up until Ctrl-C.');
  return untilAborted(signal);
}
