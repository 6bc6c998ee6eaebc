import { BlazeauthError } from '../../base/blazeauth-error.js';
import { restoreState, seedOf, stateOf } from '../../emulator/data/state.js';
import type { Emulator, EmulatorOperation, EmulatorOptions } from '../../emulator/index.js';
import type { Observer } from '../../emulator/infrastructure.js';
import type { Service } from '../../emulator/service.js';
import { startService } from '../../emulator/start-emulator.js';
import { readSeedFile } from '../input/read-seed-file.js';
import { untilAborted } from '../../base/until-aborted.js';
import type { Context } from '../context.js';
import type { Controls } from './panel-actions.js';
import { StateFile } from './state-file.js';
import { createSwitches } from './switches.js';

export interface BackendOptions extends Pick<EmulatorOptions, 'port' | 'rateLimit'> {
  readonly seed?: string;
  readonly state?: string;
}

/** The emulator as the terminal and the page share it. */
export interface Backend {
  readonly emulator: Emulator;
  readonly service: Service;
  readonly controls: Controls;
  /** Whether the data came from the state file, and not from a seed. */
  readonly isRestored: boolean;
  /** Why the state file is behind, or null. */
  readonly saveFailure: string | null;
  /** Brings the state file up to date, if there is one. It reports a failure, and the next call tries again. */
  save(): void;
}

/** The requests that can change what the state file holds. */
const WRITING: readonly EmulatorOperation[] = [
  'authorizeByLicense',
  'authorizeByCredentials',
  'createAccount',
  'linkLicense',
  'blacklist',
];

/** Starts the emulator from the state file, or else from the seed. */
export async function startBackend(
  { flags, output, signal }: Context,
  { seed: seedPath, state: statePath, port, rateLimit }: BackendOptions,
): Promise<Backend> {
  const file = statePath === undefined ? undefined : new StateFile(statePath);
  const state = await file?.read();
  const seed = state
    ? seedOf(state)
    : seedPath !== undefined && (await untilAborted(signal, readSeedFile(seedPath)));
  const warn = (text: string): void => output.err.line(['yellow', 'warning: '], text);
  let saveFailure: string | null = null;

  function save(): void {
    try {
      const copy = file?.save(stateOf(service.catalog));
      if (copy)
        warn(`Another program changed ${statePath} while the emulator ran. Its text is now in ${copy}.`);
      saveFailure = null;
    } catch (error) {
      if (!(error instanceof BlazeauthError)) throw error;
      if (error.message !== saveFailure) warn(error.message);
      saveFailure = error.message;
    }
  }

  // The observer runs before the reply is sent.
  const observe: Observer = (statement) => {
    if ('packet' in statement && statement.ran && WRITING.includes(statement.packet.operation)) save();
    return {};
  };
  const options = { ...seed, dialect: flags.dialect, port, rateLimit, logLimit: 0 };
  const { emulator, service } = await startService(options, observe);
  try {
    if (state) {
      restoreState(service.catalog, state);
      file?.assume(stateOf(service.catalog));
    } else file?.save(stateOf(service.catalog));
  } catch (error) {
    await emulator.close();
    throw error;
  }
  const { panel, faults } = emulator;
  return {
    emulator,
    service,
    controls: { panel, faults, switches: createSwitches(faults, service) },
    isRestored: state !== undefined,
    get saveFailure() {
      return saveFailure;
    },
    save,
  };
}
