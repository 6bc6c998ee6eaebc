import { fromCallback, type CallbackActorLogic, type EventObject } from 'xstate';
import type { LicensingActorInput } from '../../../machines/licensing/base.js';
import type { BlazeauthError } from '../../base/blazeauth-error.js';
import { storeError } from '../record/store-error.js';
import { runtimeOf, type LicensingRuntime } from '../runtime.js';

export interface Task<Input, Report> {
  /** `isOver` turns true once nobody waits for the result. */
  run(input: Input, runtime: LicensingRuntime, isOver: () => boolean): Promise<Report>;
  fail(error: BlazeauthError, now: number): Report;
  /** Keeps the process alive. Its result is called when the actor stops. */
  hold?(runtime: LicensingRuntime): () => void;
}

/** An actor that uses storage and sends one event, within the time limit, whatever the storage does. */
export function fromTask<Input extends LicensingActorInput, Report extends EventObject>({
  run,
  fail,
  hold,
}: Task<Input, Report>): CallbackActorLogic<EventObject, Input> {
  return fromCallback(({ input, sendBack }) => {
    const runtime = runtimeOf(input);
    const { time, timeout } = runtime;
    let isOver = false;
    const end = (): void => {
      isOver = true;
      cancelTimer();
    };
    const finish = (report: Report): void => {
      if (isOver) return;
      end();
      sendBack(report);
    };
    const giveUp = (cause: unknown): void => finish(fail(storeError(cause), time.now()));
    const cancelTimer = time.after(timeout, () => giveUp({ code: 'no answer' }));
    run(input, runtime, () => isOver).then(finish, giveUp);
    const letGo = hold?.(runtime);
    return () => {
      end();
      letGo?.();
    };
  });
}
