import type { Emulator } from '../../emulator/index.js';

export const CLIENT_ID = 'demo-device';

export interface Stage {
  readonly emulator: Emulator;
  readonly signal: AbortSignal;
  /** Leaves a watcher time to look. Without one it takes none. */
  pause(beats: number): Promise<void>;
}

export interface TourStep {
  readonly title: string;
  /** What an application would write. */
  readonly code: string;
  /** Resolves with what came of it. */
  run(): Promise<string>;
}
