import { fromCallback, type CallbackActorLogic, type EventObject } from 'xstate';

/** Holds an actor's name and types in a bare chart. It does nothing until `provide` replaces it. */
export function unprovided<Input, Event extends EventObject = EventObject>(): CallbackActorLogic<
  Event,
  Input
> {
  return fromCallback<Event, Input>(() => {});
}
