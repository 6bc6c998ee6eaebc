import { basename, parse, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { DownloadOptions } from '../download/download-options.js';
import { runtimeOf } from '../calls/runtime.js';
import { invalidArgument, mustBe } from '../base/invalid-argument.js';
import { classOf } from '../base/kind-of.js';
import { withDownloadRequest } from '../session/start-download.js';
import type { Session } from '../session/session.js';
import { FileSink } from './file-sink.js';
import { windowsObjectionTo } from './file-names.js';

export interface SavedFile {
  /** Absolute. */
  readonly path: string;
  readonly size: number;
  /** The verified SHA-256, in hex. Null only with `allowUnverified`, when the server sent none. */
  readonly checksum: string | null;
}

/**
 * Saves a protected file. `path` is always the old file or the whole, verified new one. In the flat dialect a
 * download that was interrupted, even by a crash, goes on from the partial file that it left beside `path`.
 *
 * ```ts
 * await downloadToFile(session, 'update.bin', 'cache/update.bin', { onProgress: console.log });
 * ```
 */
export async function downloadToFile(
  session: Session,
  name: string,
  path: string | URL,
  options?: DownloadOptions,
): Promise<SavedFile> {
  if (!session?.actor) throw mustBe('The first argument', 'a session', session);
  const target = targetOf(path);
  const runtime = runtimeOf(session.actor.getSnapshot().context);
  return withDownloadRequest(
    runtime,
    name,
    options,
    async ({ DownloadState, stateOf, runDownload }, request) => {
      const state = new DownloadState(new FileSink(target));
      if (options?.resume) {
        // The bytes are read back from the disk, where anything may have happened to them since.
        const { bookmark, total, version } = stateOf(options.resume, name, FileSink);
        Object.assign(state, { bookmark, total, version });
      }
      await runDownload(request, state);
      return { path: target, size: state.received, checksum: state.checksum ?? null };
    },
  );
}

/** The absolute path. It throws `invalid_argument` for what can name no file on this system. */
export function targetOf(path: string | URL): string {
  const text = classOf(path) === 'URL' && String(path).startsWith('file:') ? pathOf(String(path)) : path;
  if (
    typeof text !== 'string' ||
    text === '' ||
    text.includes('\0') ||
    text.endsWith('/') ||
    text.endsWith(sep)
  ) {
    throw invalidArgument('path must name a file, as a string or a file: URL.');
  }
  const target = resolve(text);
  if (process.platform !== 'win32') return target;
  const { root } = parse(target);
  const folders = target.slice(root.length).split(sep).slice(0, -1);
  // A folder that exists is taken whatever its name, but none has these characters.
  const name = folders.find((folder) => /[:*?"<>|]/.test(folder)) ?? basename(target);
  const objection = windowsObjectionTo(name);
  if (objection)
    throw invalidArgument(
      `Cannot save under the name ${JSON.stringify(name)}: ${objection}. Choose another.`,
    );
  return target;
}

function pathOf(url: string): string {
  try {
    return fileURLToPath(url);
  } catch (error) {
    throw invalidArgument(`path is a file: URL that names no file: ${(error as Error).message}.`);
  }
}
