import { createActor, fromPromise, type SnapshotFrom } from 'xstate';
import { gateMachine } from '../../machines/gate/chart.js';
import type { GateEvent, GateFacts } from '../../machines/gate/setup.js';
import { CHECKING } from '../../machines/licensing/snapshot.js';
import type { LicensingHandle, LicensingSnapshot } from '../licensing/contract.js';
import { userIdOf } from '../licensing/user-id-of.js';
import { warningsOf } from '../licensing/warnings.js';
import { makeCall } from './make-call.js';
import { settingsOf, type Host, type Settings } from './settings.js';

export type FlowState = SnapshotFrom<typeof gateMachine>;

/** What an element draws from, beside the state of its chart. */
export interface Scene {
  readonly snapshot: LicensingSnapshot;
  readonly settings: Settings;
}

export interface FlowView {
  /** The facts on which the two elements differ. */
  judge(scene: Scene): Pick<GateFacts, 'access' | 'view' | 'isCardTaken'>;
  render(state: FlowState, before: FlowState, scene: Scene): void;
}

export interface Flow {
  readonly licensing: LicensingHandle | undefined;
  readonly state: FlowState;
  send(event: GateEvent): void;
  /** Reads the facts again. */
  update(): void;
  /** Follows this licensing from now on, or none. */
  follow(licensing: LicensingHandle | undefined): void;
}

/** Timers stand still while a device sleeps, so a long wait is taken in steps. */
const LONGEST_WAIT = 60_000;

/** Runs the gate's chart for one element: it feeds the chart with facts, makes its calls and has each step drawn. */
export function createFlow(host: Host, view: FlowView): Flow {
  let licensing: LicensingHandle | undefined;
  let unsubscribe: (() => void) | undefined;
  let controller: AbortController | undefined;
  let nextWarning: ReturnType<typeof setTimeout> | undefined;
  let scene: Scene;

  const actor = createActor(
    gateMachine.provide({
      actors: {
        // Not the actor's own signal: an activation runs on when the gate opens, moves or stands by.
        call: fromPromise(({ input }) =>
          makeCall(licensing!, input, (controller = new AbortController()).signal),
        ),
      },
      actions: { cancelCall: () => controller?.abort() },
    }),
  ).start();
  let drawn = actor.getSnapshot();
  actor.subscribe((state) => {
    const before = drawn;
    view.render((drawn = state), before, scene);
  });

  function update(): void {
    const snapshot = licensing?.getSnapshot() ?? CHECKING;
    scene = { snapshot, settings: settingsOf(host, licensing) };
    const now = Date.now();
    const warnings = warningsOf(snapshot);
    const waits = warnings.map(({ from }) => from - now).filter((wait) => wait > 0);
    clearTimeout(nextWarning);
    if (waits.length > 0) nextWarning = setTimeout(update, Math.min(LONGEST_WAIT, ...waits));
    const facts = {
      ...view.judge(scene),
      userId: userIdOf(snapshot),
      hasProblem: Boolean(snapshot.problem),
      warnings: warnings.filter(({ from }) => from <= now).map(({ name }) => name),
    };
    actor.send({ type: 'facts', facts });
  }

  return {
    get licensing() {
      return licensing;
    },
    get state() {
      return drawn;
    },
    send: (event) => actor.send(event),
    update,
    follow(next) {
      if (next !== licensing) {
        unsubscribe?.();
        if (licensing) actor.send({ type: 'detach' });
        licensing = next;
        unsubscribe = next?.subscribe(update);
        next?.start?.();
      }
      update();
    },
  };
}
