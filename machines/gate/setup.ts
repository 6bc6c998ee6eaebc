import { assertEvent, assign, fromPromise, setup } from 'xstate';
import type { Sealed } from '../sealed.js';

export type GateForm = 'key' | 'signIn' | 'signUp' | 'redeem';
export type GateMethod = 'activate' | 'signUp' | 'redeem' | 'refresh' | 'signOut';

/** What the element reads from its licensing, its attributes and the other gates of its page. */
export interface GateFacts {
  readonly access: 'checking' | 'open' | 'shut';
  /** The card that fits the snapshot: the first form, or a lock. The chart only compares these names. */
  readonly view: string;
  /** Null for nobody, and undefined while that is not known. */
  readonly userId: string | null | undefined;
  readonly hasProblem: boolean;
  /** The names of the warnings that are due. */
  readonly warnings: readonly string[];
  /** Whether another gate of the page shows the card. */
  readonly isCardTaken: boolean;
}

export interface GateCall {
  readonly method: GateMethod;
  /** A key or credentials. */
  readonly argument: Sealed;
}

export interface GateOutcome {
  readonly method: GateMethod;
  /** Null if the call succeeded. */
  readonly error: Sealed | null;
  /** For an error that time may cure, how many milliseconds it stays true. */
  readonly staleAfter: number | null;
  /** Whether the server wants a key with these credentials. */
  readonly needsKey: boolean;
}

export interface GateContext {
  readonly facts: GateFacts;
  /** The card on show. It lags behind the facts while a call is under way. */
  readonly view: string;
  /** The form that the user asked for. */
  readonly chosen: GateForm | null;
  /** Whether the form for an account has a field for a key. */
  readonly asksForKey: boolean;
  /** The call that is under way, or else the last one. */
  readonly method: GateMethod | null;
  /** How the user's last call from this card ended. */
  readonly outcome: GateOutcome | null;
  /** The last known user. */
  readonly userId: GateFacts['userId'];
  /** The warnings that the user has dismissed, for as long as each is due. */
  readonly dismissed: readonly string[];
}

export type GateEvent =
  | { readonly type: 'facts'; readonly facts: GateFacts }
  | ({ readonly type: 'call' } & GateCall)
  /** Opens a form, or with null goes back. */
  | { readonly type: 'choose'; readonly form: GateForm | null }
  | { readonly type: 'edit' }
  | { readonly type: 'dismiss' }
  /** The user wants the card at this gate. */
  | { readonly type: 'claim' }
  /** The element has left its page, or follows another licensing. */
  | { readonly type: 'detach' };

const UNKNOWN: GateFacts = {
  access: 'checking',
  view: '',
  userId: undefined,
  hasProblem: false,
  warnings: [],
  isCardTaken: false,
};

/** A start from the record is checked in the background, and a broken link is usually back, within this time. */
const QUIET_TIME = 3000;

const wantedView = ({ chosen, facts }: GateContext): string => chosen ?? facts.view;

export const initialContext: GateContext = {
  facts: UNKNOWN,
  view: '',
  chosen: null,
  asksForKey: false,
  method: null,
  outcome: null,
  userId: undefined,
  dismissed: [],
};

export const gateSetup = setup({
  types: { context: {} as GateContext, events: {} as GateEvent },
  actors: {
    /** Makes the call on the licensing. It resolves for a failure too. */
    call: fromPromise<GateOutcome, GateCall>(() => new Promise(() => {})),
  },
  guards: {
    isOpen: ({ context }) => context.facts.access === 'open',
    isNotOpen: ({ context }) => context.facts.access !== 'open',
    isShut: ({ context }) => context.facts.access === 'shut',
    isNotShut: ({ context }) => context.facts.access !== 'shut',
    isCardTaken: ({ context }) => context.facts.isCardTaken,
    isCardFree: ({ context }) => !context.facts.isCardTaken,
    isCheckingWithNoForm: ({ context }) => context.facts.access === 'checking' && !context.chosen,
    isViewOutdated: ({ context }) => context.view !== wantedView(context),
    isAnotherUser: ({ context: { facts, userId } }) => facts.userId !== undefined && facts.userId !== userId,
    isFirstWarningAProblem: ({ context, event }) =>
      event.type === 'facts' && context.facts.warnings.length === 0 && event.facts.warnings[0] === 'problem',
    hasProblemGone: ({ context, event }) =>
      event.type === 'facts' && context.facts.hasProblem && !event.facts.hasProblem,
    isAnotherCall: ({ context, event }) => event.type === 'call' && event.method !== context.method,
    isRefusal: (_, outcome: GateOutcome) => outcome.error !== null && outcome.staleAfter === null,
    isOutage: (_, outcome: GateOutcome) => outcome.staleAfter !== null,
  },
  actions: {
    noteFacts: assign(({ context, event }) => {
      assertEvent(event, 'facts');
      const { facts } = event;
      return { facts, dismissed: context.dismissed.filter((name) => facts.warnings.includes(name)) };
    }),
    noteUser: assign(({ context }) => ({ userId: context.facts.userId, chosen: null, dismissed: [] })),
    noteChoice: assign(({ event }) => {
      assertEvent(event, 'choose');
      return { chosen: event.form };
    }),
    noteCall: assign(({ event }) => {
      assertEvent(event, 'call');
      return { method: event.method, outcome: null };
    }),
    noteOutcome: assign(({ context }, outcome: GateOutcome) => ({
      outcome,
      asksForKey: context.asksForKey || outcome.needsKey,
    })),
    dismissWarnings: assign({ dismissed: ({ context }) => context.facts.warnings }),
    takeCard: assign({ facts: ({ context }) => ({ ...context.facts, isCardTaken: false }) }),
    forgetFacts: assign({ facts: UNKNOWN }),
    forgetChoice: assign({ chosen: null }),
    forgetOutcome: assign({ outcome: null }),
    updateView: assign(({ context }) => ({
      view: wantedView(context),
      asksForKey: false,
      // A key that has joined the account is spent, so the next card says that too.
      outcome: context.outcome?.method === 'redeem' && !context.outcome.error ? context.outcome : null,
    })),
    /** The element aborts an activation that is under way. */
    cancelCall: () => {},
  },
  delays: {
    quietTime: QUIET_TIME,
    errorLifetime: ({ context }) => context.outcome?.staleAfter ?? 0,
  },
});

/** The `params` of the guards and actions that read how a call ended. */
export const outcomeOf = ({ event }: { event: { output: GateOutcome } }): GateOutcome => event.output;
