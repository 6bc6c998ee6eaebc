import type { Listings } from './listings.js';
import type { Values } from './panel-actions.js';
import type { SwitchName } from './switches.js';
import type { TrafficRow } from './traffic.js';

/** In base64, a file of this size fits into one message. */
export const MAX_UPLOAD_BYTES = 10_000_000;
export const MAX_MESSAGE_BYTES = 16 * 1024 * 1024;

export interface AppView {
  readonly name: string;
  readonly version: string;
  readonly isDeleted: boolean;
  readonly dialect: string;
  readonly balancerUrl: string;
  readonly apiKey: string;
  readonly switches: Readonly<Record<SwitchName | 'pause-app', boolean>>;
  readonly events: readonly string[];
  readonly saveFailure: string | null;
}

export interface PanelView extends Listings {
  readonly app: AppView;
  /** The latest, oldest first. */
  readonly requests: readonly TrafficRow[];
}

/** What the page sends. */
export interface Command {
  readonly id: number;
  readonly action: string;
  readonly values: Values;
}

/** What the page receives: the parts of the view that have changed, or the outcome of a command. */
export type PanelMessage =
  { readonly view: Partial<PanelView> } | { readonly id: number; readonly error?: string };
