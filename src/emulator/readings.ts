import * as v from 'valibot';
import { wholeNumber } from './validate.js';

/** Other ways to read what the protocol leaves open. The live service may follow any of them. */
export interface EmulatorReadings {
  /** The order of the replies that are ready in one turn of the event loop. Default `'asked'`. */
  readonly replyOrder?: 'asked' | 'reversed' | { readonly shuffle: number } | undefined;
  /** With `'ahead'`, replies wait for the end of that turn, and events go first. Default `'inTurn'`. */
  readonly eventOrder?: 'inTurn' | 'ahead' | undefined;
  /** What a packet gets whose id the session has used before. Default `'answered'`. */
  readonly repeatedId?: 'answered' | 'unanswered' | undefined;
  /** The form of `time_left`. The default, `'mixed'`, follows each operation's own page. */
  readonly timeLeft?: 'mixed' | 'remainder' | 'timestamp' | undefined;
  /** How `time_left` becomes whole seconds. Default `'up'`. */
  readonly rounding?: 'up' | 'down' | undefined;
  /** Milliseconds by which the server's calendar is ahead, or behind if negative. Default 0. */
  readonly clockSkew?: number | undefined;
  /** Whether an event tells that license time has run out. Default `'sent'`. */
  readonly expiryEvent?: 'sent' | 'none' | undefined;
  /** What becomes of events while a flat session has no link. Default `'lost'`. */
  readonly missedEvents?: 'lost' | 'delivered' | undefined;
  /** Whether the current license shows a pause or a deletion. By default only the envelope's does. */
  readonly currentLicense?: 'hides' | 'reveals' | undefined;
  /** Which of the vendor's pages number the envelope's refusals. Default `'statusPage'`. */
  readonly statusNumbers?: 'statusPage' | 'operationPages' | undefined;
  /** Whether `levels` is sent when there are none. Default `'sent'`. */
  readonly emptyLevels?: 'sent' | 'omitted' | undefined;
}

export const readingsSchema = v.strictObject({
  replyOrder: v.optional(
    v.union(
      [v.picklist(['asked', 'reversed']), v.strictObject({ shuffle: wholeNumber(0) })],
      'must be "asked", "reversed" or { shuffle: seed }',
    ),
    'asked',
  ),
  eventOrder: v.optional(v.picklist(['inTurn', 'ahead']), 'inTurn'),
  repeatedId: v.optional(v.picklist(['answered', 'unanswered']), 'answered'),
  timeLeft: v.optional(v.picklist(['mixed', 'remainder', 'timestamp']), 'mixed'),
  rounding: v.optional(v.picklist(['up', 'down']), 'up'),
  clockSkew: v.optional(v.pipe(v.number(), v.safeInteger('must be a whole number')), 0),
  expiryEvent: v.optional(v.picklist(['sent', 'none']), 'sent'),
  missedEvents: v.optional(v.picklist(['lost', 'delivered']), 'lost'),
  currentLicense: v.optional(v.picklist(['hides', 'reveals'])),
  statusNumbers: v.optional(v.picklist(['statusPage', 'operationPages']), 'statusPage'),
  emptyLevels: v.optional(v.picklist(['sent', 'omitted']), 'sent'),
});

export type Readings = v.InferOutput<typeof readingsSchema>;
