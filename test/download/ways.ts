// The three download calls behind one signature, so that a test can hold them to the same behaviour.
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import type { DownloadOptions, Progress, Session } from '../../src/index.js';
import { downloadToFile } from '../../src/node/index.js';
import { DIALECTS, defer } from '../support/harness.js';

export const MIB = 2 ** 20;
export const NAME = 'update.bin';
export const WAYS = ['download', 'downloadStream', 'downloadToFile'] as const;
export const EVERY_WAY = DIALECTS.flatMap((dialect) => WAYS.map((way) => ({ dialect, way })));

export type Way = (typeof WAYS)[number];

export function sha256(bytes: Uint8Array | string) {
  return createHash('sha256').update(bytes).digest('hex');
}

export function assertBytes(actual: Uint8Array, expected: Uint8Array | string) {
  assert.is(actual.length, expected.length);
  assert.is(sha256(actual), sha256(expected));
}

/** An empty folder, until the test ends. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'blazeauth-files-'));
  defer(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function readAll(stream: ReadableStream<Uint8Array>, chunks: Uint8Array[] = []) {
  for await (const chunk of stream) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Gives a file's bytes by that call. Calling it again with `resume` goes on with the same destination. */
export function fetcher(way: Way) {
  const path = way === 'downloadToFile' ? join(temporaryFolder(), 'saved.bin') : '';
  let chunks: Uint8Array[] = [];
  return async (session: Session, options?: DownloadOptions, name = NAME): Promise<Uint8Array> => {
    if (way === 'download') return session.download(name, options);
    if (!options?.resume) chunks = [];
    if (way === 'downloadStream') return readAll(session.downloadStream(name, options), chunks);
    await downloadToFile(session, name, path, options);
    return readFileSync(path);
  };
}

/** An `onProgress` that keeps its reports and can be waited on. */
export function watchProgress() {
  const reports: Progress[] = [];
  const waiting = new Set<() => void>();
  const received = () => reports.at(-1)?.received ?? -1;
  return {
    reports,
    received,
    onProgress(progress: Progress) {
      reports.push(progress);
      for (const wake of waiting) wake();
      waiting.clear();
    },
    async reached(bytes: number) {
      while (received() < bytes) await new Promise<void>((wake) => waiting.add(wake));
    },
  };
}

/** Turns the event loop until `measure` stands still, so all that this process can pass to itself has arrived. */
export async function quiet(measure: () => unknown = () => {}) {
  for (let still = 0, last = measure(); still < 50; last = measure()) {
    await setImmediate();
    still = measure() === last ? still + 1 : 0;
  }
}

/** Resolves once a partial file in the folder has this size, and gives its name. */
export async function partialOfSize(folder: string, size: number) {
  const hasSize = (name: string) => statSync(join(folder, name), { throwIfNoEntry: false })?.size === size;
  for (;;) {
    const found = readdirSync(folder).find((name) => name.endsWith('.part') && hasSize(name));
    if (found) return found;
    await setImmediate();
  }
}
