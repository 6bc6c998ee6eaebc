import { createActor, type Actor, type StateValue } from 'xstate';
import { userMachine } from '../../machines/user/chart.js';
import type { UserDecision, UserEvent } from '../../machines/user/setup.js';
import type { SessionServices } from './session-services.js';

/**
 * Runs the user chart for one lifecycle. Its decisions are handed back once it has come to rest, so whatever
 * they set off, such as the next call, already finds it in its new state.
 */
export class UserConversation {
  readonly #services: SessionServices;
  #actor: Actor<typeof userMachine> | undefined;
  #decisions: UserDecision[] = [];

  constructor(services: SessionServices) {
    this.#services = services;
  }

  is(region: 'wish' | 'change' | 'server', state: string): boolean {
    return (this.#actor?.getSnapshot().value as Record<string, StateValue> | undefined)?.[region] === state;
  }

  send(event: UserEvent): UserDecision[] {
    (this.#actor ??= this.#start()).send(event);
    return this.#decisions.splice(0);
  }

  end(): void {
    this.#actor?.stop();
    this.#actor = undefined;
  }

  #start(): Actor<typeof userMachine> {
    const { settings, session } = this.#services;
    // The input only tells an inspector which session this belongs to.
    const input = { session: session.sessionId };
    const actor = createActor(userMachine, { id: 'user', input, inspect: settings.inspect });
    actor.on('*', (decision) => this.#decisions.push(decision));
    return actor.start();
  }
}
