// Keeps the listener, the ticker, and the lease and erasure charts up to date, whenever the chart has come to rest.
import { stateIn, type AnyStateNode } from 'xstate';
import { isEqual } from '../is-equal.js';
import { Sealed } from '../sealed.js';
import { licensingBase as base, notify, type Scope } from './base.js';
import type { KnownContext } from './context.js';
import type { TabStatus } from './events.js';
import { CHECKING, type FullLicensingSnapshot } from './snapshot.js';
import { copiesOwnerOf, scheduleOf } from './standing.js';
import { isKey } from './user.js';
import { viewOf } from './view.js';

/** An action cannot see the snapshot that is being made, but it can ask a guard about each state. */
function activeTags(scope: Scope, node: AnyStateNode): string[] {
  const active = Object.values(node.states).filter(({ id }) => scope.check(stateIn(`#${id}`) as never));
  return [...node.tags, ...active.flatMap((child) => activeTags(scope, child))];
}

function publishSnapshot(scope: Scope, snapshot: FullLicensingSnapshot): void {
  if (snapshot === (scope.context.published?.reveal() ?? CHECKING)) return;
  scope.enqueue.assign({ published: new Sealed(snapshot) });
  notify(scope, { type: 'licensing.snapshot', snapshot });
}

function publishSchedule({ context, enqueue }: Scope, tags: string[]): void {
  const schedule = context.record && scheduleOf(context as KnownContext, tags.includes('dormant'));
  if (!schedule || isEqual(schedule, context.schedule)) return;
  enqueue.assign({ schedule });
  enqueue.sendTo('ticker', { type: 'schedule', schedule });
}

/** A tab connects for the others only if they can read its verdicts, and could connect without it. */
function publishTabStatus({ context, enqueue }: Scope, view: FullLicensingSnapshot, tags: string[]): void {
  const { engine, record, storeError, problem } = context;
  if (!engine?.reveal().lease) return;
  const isShared = record && !record.isUnconfirmed && (isKey(record.proof) || context.policy.hasCipher);
  const status: TabStatus | null =
    isShared && !storeError && !tags.includes('dormant')
      ? { userId: record.userId ?? '', isOnline: view.isOnline && !tags.includes('following'), problem }
      : null;
  if (isEqual(status, context.tabStatus)) return;
  enqueue.assign({ tabStatus: status });
  enqueue.sendTo('lease', { type: 'status', status });
}

/** A record that cannot be read, or a key that the server has not accepted, says nothing of whose copies may stay. */
function publishCopiesOwner({ context, event, enqueue }: Scope): void {
  const isRead = event.type === 'record.loaded' && !event.isUnreadable;
  const stored = isRead ? event.record : event.type === 'signOut' ? null : undefined;
  const record = context.record && !context.record.isUnconfirmed ? context.record : stored;
  if (record === undefined || record?.isUnconfirmed) return;
  const owner = copiesOwnerOf(record);
  if (owner === context.copiesOwner) return;
  enqueue.assign({ copiesOwner: owner });
  enqueue.sendTo('erasure', { type: 'owner', owner });
}

export const publishActions = {
  /** Its parameter is the chart's root. */
  publish: base.enqueueActions((scope, root: unknown) => {
    const tags = activeTags(scope, root as AnyStateNode);
    const view = viewOf(scope.context, (tag) => tags.includes(tag));
    publishSchedule(scope, tags);
    publishTabStatus(scope, view, tags);
    publishCopiesOwner(scope);
    publishSnapshot(scope, view);
  }),
  publishClosed: base.enqueueActions((scope) => publishSnapshot(scope, CHECKING)),
};
