import type { GateForm, GateMethod } from '../../machines/gate/setup.js';
import type { IconName } from './dom.js';
import type { Texts } from './gate-sentences.js';

/** A button: its label, and the call that it makes or the form that it opens. A null form goes back. */
export type Command =
  | { readonly label: keyof Texts; readonly method: GateMethod; readonly busyLabel: keyof Texts }
  | { readonly label: keyof Texts; readonly form: GateForm | null };

export type Detail = readonly [label: string, value: string, part?: string];

/** All that one card shows, apart from how its last call ended. */
export interface CardContent {
  /** Names the card in its `part` attribute. A lock comes unasked, so it is announced, and takes no typing. */
  readonly kind?: 'locked' | 'account';
  readonly icon: IconName;
  readonly title: string;
  readonly message: string;
  readonly details?: readonly Detail[];
  readonly fields?: GateForm;
  readonly primary?: Command;
  readonly secondary: readonly (Command | false | undefined)[];
  readonly offersPurchase?: boolean;
  readonly offersSupport?: boolean;
  readonly isStillChecking?: boolean;
  /** Who is signed in, shown beside the button that signs them out. Undefined for no such button. */
  readonly user?: string | undefined;
}

export const REFRESH: Command = { label: 'tryAgain', method: 'refresh', busyLabel: 'trying' };
/** The same, where "Try again" would seem to repeat another button. */
export const RECHECK: Command = { ...REFRESH, label: 'checkAgain' };
export const REDEEM: Command = { label: 'redeem', method: 'redeem', busyLabel: 'redeeming' };
export const SIGN_OUT: Command = { label: 'signOut', method: 'signOut', busyLabel: 'signingOut' };
