import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { invalidArgument } from '../../base/invalid-argument.js';
import { parseState, type EmulatorState } from '../../emulator/data/state.js';
import { diskError } from '../../node/disk-error.js';
import { readJsonFile } from '../input/read-json-file.js';

/** It holds the files that were uploaded in the panel, so it may be far larger than a seed. */
const MAX_BYTES = 256 * 1024 * 1024;

const textOf = (state: EmulatorState): string => `${JSON.stringify(state, null, 2)}\n`;

/** Differs after any write to the file. Undefined while there is no file. */
function stampOf(path: string): string | undefined {
  const stats = fs.statSync(path, { throwIfNoEntry: false, bigint: true });
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeNs}`;
}

/** Whoever reads the path, after a kill too, finds all of the old text or all of the new. */
function replaceFile(path: string, text: string): void {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  const target = old ? fs.realpathSync(path) : path;
  const draft = `${target}.${process.pid}.tmp`;
  if (!fs.existsSync(dirname(target))) fs.mkdirSync(dirname(target), { recursive: true });
  try {
    // It holds passwords, so a new one is its user's alone.
    fs.writeFileSync(draft, text, { mode: old?.mode ?? 0o600, flush: true });
    fs.renameSync(draft, target);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** The file of `--state`. Writes are synchronous, so that no client hears of a change that a kill could undo. */
export class StateFile {
  readonly path: string;
  #stamp: string | undefined;
  #text: string | undefined;

  constructor(path: string) {
    if (path === '') throw invalidArgument('--state needs the path of a file.');
    this.path = path;
  }

  /** Resolves with undefined if there is no file yet. */
  async read(): Promise<EmulatorState | undefined> {
    if (!fs.existsSync(this.path)) return undefined;
    if (!fs.statSync(this.path).isFile()) throw invalidArgument(`Cannot use ${this.path}: it is not a file.`);
    this.#stamp = stampOf(this.path);
    const ifEmpty = 'Delete it to start afresh';
    return readJsonFile(this.path, { parse: parseState, ifEmpty, maxBytes: MAX_BYTES });
  }

  /** Takes the file to hold this state, so that it keeps its layout until something changes. */
  assume(state: EmulatorState): void {
    this.#text = textOf(state);
  }

  /** Writes the state if it has changed. If another program wrote the file meanwhile, returns the path of a copy of that. */
  save(state: EmulatorState): string | undefined {
    const text = textOf(state);
    if (text === this.#text) return undefined;
    if (Buffer.byteLength(text) > MAX_BYTES)
      throw invalidArgument(`Cannot save ${this.path}: it would exceed 256 MiB. Delete some files.`);
    try {
      const stamp = stampOf(this.path);
      const copy = stamp && stamp !== this.#stamp ? `${this.path}.${Date.now()}.bak` : undefined;
      if (copy) fs.copyFileSync(this.path, copy);
      replaceFile(this.path, text);
      this.#stamp = stampOf(this.path);
      this.#text = text;
      return copy;
    } catch (error) {
      throw invalidArgument(diskError(this.path, error).message);
    }
  }
}
