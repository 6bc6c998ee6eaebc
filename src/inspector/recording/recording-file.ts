import type { Move } from '../feed/feed-message.js';
import type { LegacyConfig } from '../feed/legacy-config.js';

export const RECORDING_FORMAT = 'blazeauth-session recording';
export const RECORDING_VERSION = 2;

export interface SavedActor {
  readonly key: string;
  /** The id that XState gave it. */
  readonly id: string;
  /** The key of the actor that runs it. Version 1 has none. */
  readonly parent?: string | undefined;
  /** Which of our charts it runs. Absent for an application's own. */
  readonly chart?: string | undefined;
  /** The key of the topmost of our actors that it serves, which may be its own. */
  readonly owner?: string | undefined;
  /** A request's `#id operation`, or a download's file name. */
  readonly subject?: string | undefined;
  /** A licensing's `appName`. */
  readonly appName?: string | undefined;
  readonly startedAt: number;
}

/** One actor's state, as its start, a transition or its stop left it. */
export interface SavedStep {
  /** The key of its actor. */
  readonly actor: string;
  readonly at: number;
  /** The dotted paths of the active leaf states. */
  readonly states: readonly string[];
  readonly tags: readonly string[];
  readonly event: { readonly type: string };
  readonly context?: unknown;
  readonly moves: readonly Move[];
  readonly isRunning: boolean;
}

/** What the page saves, as JSON. Version 1 lacks `machines`, and what refers to them. */
export interface RecordingFile {
  readonly format: typeof RECORDING_FORMAT;
  readonly version: 1 | typeof RECORDING_VERSION;
  readonly endedAt: number;
  readonly machines?: readonly LegacyConfig[] | undefined;
  /** `machine` is an index into `machines`. */
  readonly actors: readonly (SavedActor & { readonly machine?: number | undefined })[];
  /** An excerpt of the steps that were dropped from the timeline, if any were. */
  readonly before: readonly SavedStep[];
  readonly steps: readonly SavedStep[];
}

/** The one message on the feed of an inspector that shows a file. */
export interface OpenedRecording {
  readonly type: 'recording';
  readonly name: string;
  readonly file: RecordingFile;
}
