import { invalidArgument, mustBe } from '../../base/invalid-argument.js';
import { classOf } from '../../base/kind-of.js';
import type { FullLicensingSnapshot } from '../../licensing/contract.js';

/** Some of a snapshot's fields. `undefined` gives a field its default again. */
export type SnapshotFields = {
  readonly [Name in keyof FullLicensingSnapshot]?: FullLicensingSnapshot[Name] | undefined;
};

const STATUSES: readonly unknown[] = ['checking', 'signedOut', 'active', 'locked'];

/** Checks `changes`, and adds them to `fields` with what they imply. */
export function mergeFields(fields: SnapshotFields, changes: SnapshotFields): SnapshotFields {
  if (classOf(changes) !== 'Object') throw mustBe('The snapshot', 'an object', changes);
  const known = Object.keys(completeSnapshot({}));
  const stray = Object.keys(changes).find((name) => !known.includes(name));
  if (stray) throw invalidArgument(`A snapshot has no field ${stray}. It has ${known.join(', ')}.`);
  const { status = 'active', levels = [], reason, offlineUntil } = changes;
  if (!STATUSES.includes(status)) throw invalidArgument(`status must be one of ${STATUSES.join(', ')}.`);
  if (!Array.isArray(levels)) throw mustBe('levels', 'an array', levels);
  return {
    ...fields,
    ...(reason && { status: 'locked' }),
    ...(offlineUntil && { isOnline: false }),
    ...changes,
  };
}

const frozenCopy = <Value extends object>(value: Value | null | undefined): Value | null =>
  value ? Object.freeze({ ...value }) : null;

/** Fills in the defaults, and hides each field that a real licensing would not show in this status. */
export function completeSnapshot(fields: SnapshotFields): FullLicensingSnapshot {
  const { status = 'signedOut', clientId = 'fake-device' } = fields;
  const { user = { kind: 'key', id: 'fake-user', name: 'FAKE' } } = fields;
  const isActive = status === 'active';
  const hasUser = isActive || status === 'locked';
  const isOnline = hasUser && (fields.isOnline ?? isActive);
  return Object.freeze({
    status,
    reason: status === 'locked' ? (fields.reason ?? 'revoked') : null,
    levels: Object.freeze(isActive ? [...(fields.levels ?? [])] : []),
    expiresAt: hasUser ? (fields.expiresAt ?? null) : null,
    isOnline,
    confirmedAt: hasUser ? (fields.confirmedAt ?? null) : null,
    offlineUntil: isActive && !isOnline ? (fields.offlineUntil ?? null) : null,
    problem: frozenCopy(fields.problem),
    user: hasUser ? frozenCopy(user) : null,
    clientId,
    app: frozenCopy(fields.app),
  });
}
