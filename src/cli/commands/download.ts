import { access, constants, stat } from 'node:fs/promises';
import { dirname, sep } from 'node:path';
import { invalidArgument } from '../../base/invalid-argument.js';
import { untilAborted } from '../../base/until-aborted.js';
import { downloadToFile, targetOf } from '../../node/download-to-file.js';
import { safeFileName } from '../../node/file-names.js';
import { operations } from '../../protocol/operations.js';
import type { Context } from '../context.js';
import { EXIT } from '../exit-code.js';
import { formatBytes } from '../output/format.js';
import { progressBar } from '../output/progress-bar.js';
import { requireUser } from '../input/read-sign-in.js';
import { withSession } from '../with-session.js';

interface DownloadFlags {
  readonly output?: string;
  readonly allowUnverified?: boolean;
}

/** A slip in the path must not cost a license its activation, so this comes before signing in. */
async function checkTarget({ output }: Context, path: string): Promise<void> {
  if (path === '-') {
    if (output.isJson) throw invalidArgument('Give only one of -o - and --json.');
    if (process.stdout.isTTY) throw invalidArgument('-o - is for a file or a pipe, not a terminal.');
    return;
  }
  // The finished file is renamed into place, which would replace a device or a named pipe.
  const present = await stat(path).catch(({ code }: NodeJS.ErrnoException) => {
    if (code === 'ENAMETOOLONG')
      throw invalidArgument(`Cannot write ${path}: the name is too long for this disk.`);
  });
  if (path === '' || path.endsWith('/') || path.endsWith(sep) || present?.isFile() === false) {
    throw invalidArgument(`-o must name a file, not a folder or a device: '${path}'. For a pipe, use -o -.`);
  }
  targetOf(path);
  await access(dirname(path) + sep, constants.W_OK).catch(({ code }: NodeJS.ErrnoException) => {
    const cause = code === 'ENOENT' ? 'does not exist. Create it first' : `is not writable (${code})`;
    throw invalidArgument(`Cannot write ${path}: its folder ${cause}.`);
  });
}

async function writeToStdout(stream: ReadableStream<Uint8Array>, signal: AbortSignal): Promise<void> {
  for await (const bytes of stream) {
    await untilAborted(signal, new Promise((resolve) => process.stdout.write(bytes, resolve)));
  }
}

/** Downloads to a file, which is replaced only once verified, or to standard output. */
export async function download(
  context: Context,
  name: string,
  { output: path = safeFileName(name), allowUnverified }: DownloadFlags,
): Promise<number> {
  const { flags, output, signal } = context;
  requireUser(flags, 'download');
  operations.download.request(flags.dialect ?? 'flat', name, 0);
  await checkTarget(context, path);

  await withSession(context, {}, async ({ session }) => {
    const transfer = { signal, allowUnverified, onProgress: progressBar(output.err) };
    if (path === '-') return writeToStdout(session.downloadStream(name, transfer), signal);
    const saved = await downloadToFile(session, name, path, transfer);
    const proof = saved.checksum ? `verified (SHA-256 ${saved.checksum})` : 'not verified: no checksum came';
    output.result({ ok: true, name, ...saved }, [`Saved ${path}: ${formatBytes(saved.size)}, ${proof}`]);
  });
  return EXIT.good;
}
