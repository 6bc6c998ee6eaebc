// For each event that a guard or an action reads, one sample for each thing that it could decide.
import type { AnyEventObject, AnyStateMachine } from 'xstate';
import { noEntitlement } from '../../machines/entitlement/terms.js';
import { CHECKING } from '../../machines/licensing/snapshot.js';
import type { LockReason } from '../../machines/licensing/standing.js';
import { markOf } from '../../machines/licensing/user.js';
import { Sealed } from '../../machines/sealed.js';
import { firstHeader } from '../../machines/storage/entry.js';
import { ownIdOf } from './own-id-of.js';
import { transitionsOf } from './transitions-of.js';

type Samples = Readonly<Record<string, readonly object[]>>;

const DAY = 86_400_000;
const NOW = Date.UTC(2030, 0, 1);

const fault = (fields: object = {}): { error: object } => ({
  error: { code: 'connection_lost', message: 'A sample fault.', retryable: true, ...fields },
});

const ticket = (principal: string | null, identity: Sealed | null): object => ({
  node: { endpoint: 'node', location: null, resumeId: new Sealed('id') },
  session: { principal, identity },
});

const identity = new Sealed('identity');
const grant = { levels: ['pro'], expiresAt: null, needsLicense: true, hasTime: true, at: NOW };

const session: Samples = {
  resume: [ticket('license', identity), ticket('license', null), ticket(null, identity)],
  'xstate.done.actor.lookup': [{ output: { endpoint: 'node' } }],
  'xstate.error.actor.lookup': [fault(), fault({ balancerCode: 102 })],
  'socket.opened': [{ resumeId: new Sealed('id') }, { resumeId: null }],
  'socket.closed': [4000, 4100, 4401].map((closeCode) => fault({ closeCode })),
  'link.lost': [fault(), fault({ code: 'rate_limited' })],
  'link.failed': [fault()],
  'server.initialized': [{ identity, app: null }],
  'server.authorized': [{ principal: 'license', proof: null, grant }],
  'server.deauthorized': [{ denial: { type: 'revoked' } }],
  'server.subscribed': [{ subscribed: false }],
  'call.settled': [{ outcome: { type: 'call.rejected', operation: 'ping', ...fault() } }],
  'entitlement.changed': [{ entitlement: noEntitlement }],
};

const grants = [{ grant }, { grant: { ...grant, hasTime: false } }];
const denials = (reason: string): object[] => [true, false].map((askable) => ({ reason, askable, at: NOW }));

const entitlement: Samples = {
  granted: grants,
  confirmed: grants,
  narrowed: grants,
  overruled: ['paused', 'revoked'].map((type) => ({ grant, denial: { type, reason: type } })),
  paused: denials('LicensePaused'),
  expired: denials('LicenseExpired'),
  timeRanOut: denials('SubscriptionExpired'),
  revoked: denials('LicenseBlacklisted'),
  unpaused: [{ at: NOW }],
};

const packet = [{ packet: 1, position: 1 }];

const user: Samples = {
  'logout.requested': [{ position: 0 }],
  'change.sent': ['initialize', 'authorize', 'logout'].map((kind) => ({ kind, packet: 1 })),
  ...Object.fromEntries(
    ['accepted', 'refused', 'unclear', 'abandoned'].map((name) => [`change.${name}`, packet]),
  ),
  'answer.ok': packet,
  'answer.denied': packet,
  'news.denial': [{ denial: { type: 'paused' }, sent: 1 }],
};

const download: Samples = {
  interrupted: [fault(), fault({ retryAfter: 1_000 }), fault({ retryAfter: DAY })],
  mismatch: [{ canStartOver: true }, { canStartOver: false }],
};

const VERDICTS = [
  { reason: 'paused', retry: 'soon' },
  { reason: 'expired', retry: 'soon' },
  { reason: 'unavailable', retry: 'soon' },
  { reason: 'revoked', retry: 'nextStart' },
  { reason: 'otherDevice', retry: 'nextStart' },
  { reason: 'disconnected', retry: 'nextStart' },
  { reason: 'reset', retry: 'never' },
] as const;

const proof = new Sealed('SAMPLE-PRO-LICENSE');
const terms = { levels: ['pro'], expiresAt: null, needsLicense: true };
const approval = { terms, askedAt: NOW, now: NOW };
const record = {
  ...terms,
  proof,
  confirmedAt: NOW,
  seenAt: NOW,
  decidedAt: NOW,
  verdict: null,
  userId: 'user',
};
const block = { at: NOW, duration: 300_000, slowdown: 4 };
const tab = { userId: 'user', isOnline: true, problem: null };

const licensing: Samples = {
  'record.loaded': [null, record].map((stored) => ({ record: stored, now: NOW })),
  tick: [NOW + 1_000, NOW + 30 * DAY, NOW - DAY].map((now) => ({ now, passed: 0 })),
  activate: [{ proof }],
  'activation.succeeded': [{ ...approval, proof, link: null }],
  'activation.failed': [fault()],
  'server.vouched': [approval],
  'server.narrowed': [{ terms }],
  'server.refused': VERDICTS.map((verdict) => ({
    verdict,
    isListening: verdict.reason === 'paused',
    error: null,
    now: NOW,
  })),
  'link.lost': [{ ...fault(), now: NOW }],
  refresh: [{}],
  retry: [{}],
  wake: [{}],
  signOut: [{}],
  close: [{}],
};

const failure = (fields: object = {}): object => ({
  failure: {
    ...fault(),
    kind: 'network',
    verdict: null,
    blockedFor: null,
    redials: null,
    now: NOW,
    ...fields,
  },
});

const link: Samples = {
  check: [true, false].flatMap((staysOpen) =>
    [null, block].map((known) => ({ now: NOW, block: known, staysOpen })),
  ),
  initialized: [{ app: null }],
  'account.refused': [fault()],
  ranOut: [{ now: NOW }],
  'device.refused': [{ ...failure({ verdict: VERDICTS[3] }), otherId: 'other' }],
  authorized: [{ approval }],
  confirmed: [{ approval }],
  failed: [failure(), failure({ kind: 'rateLimit', blockedFor: 300_000 })],
  abandoned: [failure()],
  denied: [failure({ verdict: VERDICTS[0] })],
  overtaken: [failure({ verdict: VERDICTS[0] })],
  revoked: [failure({ verdict: VERDICTS[3] })],
};

const header = { ...firstHeader('series'), signIns: 1, signIn: 'first', user: markOf(proof, 'user') };
const entry = { text: new Sealed('text'), header, body: new Sealed({}), record, isOpen: true };

const storage: Samples = {
  save: [{ record: null, isUsersWish: true }],
  'save.block': [{ block }],
  read: [{ entry, now: NOW }],
  opened: [{ entry, clientId: 'device', error: null, now: NOW }],
  written: [{ entry }],
  failed: [{ ...fault(), now: NOW }],
};

const lease: Samples = {
  status: [{ status: tab }, { status: null }],
  read: [null, { holder: 'other', term: 9, status: tab }].map((held) => ({
    lease: held,
    age: 0,
    isVisible: true,
  })),
};

const REASONS: readonly LockReason[] = ['offline', 'clock', ...VERDICTS.map(({ reason }) => reason)];
const signedIn = { ...CHECKING, user: { kind: 'key', id: 'user', name: 'ENSE' }, confirmedAt: NOW };
const active = { ...signedIn, status: 'active', levels: ['pro'] };
const problem = { kind: 'network', message: 'A sample fault.' };

/** What a parent hears from licensing or from a session. */
const notices: Samples = {
  'licensing.snapshot': [
    CHECKING,
    { ...CHECKING, status: 'signedOut' },
    { ...active, isOnline: true },
    { ...active, offlineUntil: NOW + DAY, problem },
    ...REASONS.map((reason) => ({ ...signedIn, status: 'locked', reason })),
  ].map((snapshot) => ({ snapshot })),
  'licensing.activation': [
    { error: null },
    fault({ code: 'status', statusName: 'LicenseNotFound', retryable: false }),
  ],
  'licensing.error': [fault()],
  'session.entitlement': ['none', 'valid', 'paused', 'expired', 'revoked'].map((status) => ({
    entitlement: { ...noEntitlement, status, levels: status === 'valid' ? ['pro'] : [] },
  })),
  'session.shutdown': [{ code: null, reason: '', error: null }],
  'session.error': [fault()],
  'call.rejected': [{ operation: 'ping', ...fault() }],
};

const SAMPLES: Readonly<Record<string, Samples>> = {
  session,
  entitlement,
  user,
  download,
  licensing,
  link,
  storage,
  lease,
};

/** Every event that the chart has a transition for, with the fields that our charts and their notices need. */
export function sampleEventsOf(chart: AnyStateMachine): AnyEventObject[] {
  const id = ownIdOf(chart);
  const samples = { ...notices, ...SAMPLES[id] };
  // Licensing's other events start charts that load late, which a bare chart does not have.
  const declared =
    id === 'licensing'
      ? Object.keys(licensing)
      : transitionsOf(chart).map(({ definition }) => definition.eventType);
  const types = declared.flatMap((type) =>
    type.endsWith('*')
      ? Object.keys(samples).filter((name) => name.startsWith(type.slice(0, -1)))
      : type || [],
  );
  return [...new Set(types)].flatMap((type) =>
    (samples[type] ?? [{}]).map((fields) => ({ type, ...fields })),
  );
}
