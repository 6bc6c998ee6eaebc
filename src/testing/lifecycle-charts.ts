import { assign, type AnyEventObject } from 'xstate';
import { entitlementMachine } from '../../machines/entitlement/chart.js';
import { sessionMachine } from '../../machines/session/chart.js';
import { defaultPolicy, type Policy } from '../../machines/session/context.js';
import { ChartPosition } from './chart-position.js';

/** The bare session chart and its entitlement chart, passing each other the events that their actors would. */
export class LifecycleCharts {
  static start(policy: Partial<Policy> = {}): LifecycleCharts {
    const equip = assign({ policy: { ...defaultPolicy, ...policy } });
    return new LifecycleCharts(
      ChartPosition.start(sessionMachine.provide({ actions: { equip: equip as never } })),
      ChartPosition.start(entitlementMachine, { owner: { id: 'session' } }),
      [],
    );
  }

  private constructor(
    readonly session: ChartPosition,
    readonly entitlement: ChartPosition,
    /** The labels of the steps that the last `after` took. */
    readonly labels: readonly string[],
  ) {}

  get key(): string {
    return `${this.session.number} ${this.entitlement.number}`;
  }

  /** Alarms go to the entitlement chart, and every other event to the session chart. */
  after(events: readonly AnyEventObject[]): LifecycleCharts {
    const positions = { session: this.session, entitlement: this.entitlement };
    const labels: string[] = [];
    for (const first of events) {
      const queue = [{ to: first.type.startsWith('alarm.') ? 'entitlement' : 'session', event: first }];
      for (const { to, event } of queue) {
        if (to !== 'session' && to !== 'entitlement') continue;
        const step = positions[to].on(event);
        positions[to] = step.to;
        labels.push(step.label);
        queue.push(...step.messages);
      }
    }
    return new LifecycleCharts(positions.session, positions.entitlement, labels);
  }
}
