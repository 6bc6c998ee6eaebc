import type { AnyActorRef } from 'xstate';
import { noEntitlement } from '../../machines/entitlement/terms.js';
import { Sealed } from '../../machines/sealed.js';
import type { sessionMachine } from '../../machines/session/chart.js';
import type { SessionContext } from '../../machines/session/context.js';
import { runtimeOf } from '../calls/runtime.js';

/**
 * A hot reload restores a persisted snapshot with no JSON step, so it still holds the old actor's runtime and
 * entitlement, but no socket. This makes such a snapshot start a new, idle session instead.
 */
export function restoreAsNew(machine: typeof sessionMachine): typeof sessionMachine {
  const { restoreSnapshot } = machine;
  const provide = machine.provide.bind(machine);
  machine.provide = (implementations) => restoreAsNew(provide(implementations));
  machine.restoreSnapshot = (snapshot, scope) => {
    const { context } = snapshot as unknown as { context: SessionContext };
    if (typeof context.runtime?.reveal !== 'function') return restoreSnapshot(snapshot, scope);
    // Of a listener, a snapshot keeps only the id. The parent is the one actor that can be found again.
    const parent = (scope.self as AnyActorRef)._parent;
    const listener = context.listener && parent;
    if (listener && context.node) {
      // The parent was restored too, and believes what the old session last told it.
      scope.defer(() => {
        listener.send({ type: 'session.entitlement', entitlement: noEntitlement });
        listener.send({ type: 'session.shutdown', code: null, reason: '', error: null });
      });
    }
    const input = Object.assign(new Sealed(runtimeOf(context).settings), { listener: listener ?? undefined });
    return machine.getInitialSnapshot(scope, input);
  };
  return machine;
}
