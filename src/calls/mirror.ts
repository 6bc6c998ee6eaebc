import { createActor, type AnyActor, type AnyStateMachine } from 'xstate';
import { requestMachine } from '../../machines/request.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import type { SessionServices } from './session-services.js';

/**
 * Stepped charts are not actors, so an inspector would never see them. With one attached, each gets a real
 * actor that is sent the same events and decides nothing. Its input names the session that it belongs to.
 */
export function startMirror(
  { settings: { inspect }, session }: SessionServices,
  chart: AnyStateMachine,
  id: string,
  input: object,
): AnyActor | undefined {
  return (
    inspect && createActor(chart, { id, inspect, input: { ...input, session: session.sessionId } }).start()
  );
}

/** Shows an inspector a call whose arguments were refused, and which therefore reaches no chart. */
export function mirrorRefusal(services: SessionServices, operation: string, error: unknown): void {
  if (!(error instanceof BlazeauthError)) return;
  const refusal = { type: 'refuse', error };
  startMirror(services, requestMachine, 'request', { repeatable: false, operation })?.send(refusal);
}
