import { createActor, type AnyActor, type AnyStateMachine } from 'xstate';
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
