import type { Emulator, Received } from '../../emulator/index.js';

/** Something that reached the emulator, with no secret in it. */
export interface TrafficRow {
  readonly id: number;
  readonly at: number;
  /** The connection's number. A lookup and a download have none. */
  readonly connection: number | null;
  readonly what: string;
  readonly outcome: string;
  readonly isFailure: boolean;
  readonly fields: readonly (readonly [name: string, value: string])[];
}

const MASK = '••••';
const MAX_FIELDS = 8;
const MAX_TEXT = 80;

/** Every other field is masked, so that one of a later protocol is safe too. */
const OPEN_FIELDS = new Set(
  'client_id login credentials_type name filename key ttl resume_at issue_token subscribed'.split(' '),
);

const clip = (text: string): string => (text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text);

function show(name: string, value: unknown): string {
  if (OPEN_FIELDS.has(name) && typeof value !== 'object') return clip(String(value));
  if (name !== 'license' || typeof value !== 'string') return MASK;
  return MASK + value.slice(value.length - Math.min(4, Math.floor(value.length / 3)));
}

function summaryOf(entry: Received): [what: string, outcome: string, isFailure: boolean] {
  switch (entry.kind) {
    case 'handshake':
      if (entry.status !== 101) return ['refused', `HTTP ${entry.status}`, true];
      return [entry.resumed ? 'resumed' : 'connected', '', false];
    case 'packet':
      if (entry.repeated) return [entry.operation, 'not run twice', false];
      if (entry.status === undefined) return [entry.operation, entry.ran ? '' : 'not run', !entry.ran];
      return [entry.operation, String(entry.status), entry.status !== 'Ok'];
    case 'close':
      return ['closed', `${entry.code} ${entry.reason}`.trim(), entry.code > 1001 && entry.code !== 1005];
    case 'violation':
      return ['invalid frame', String(entry.code), true];
    case 'file':
      return ['file request', `HTTP ${entry.status}`, entry.status >= 400];
    default:
      return [entry.kind, '', false];
  }
}

export function trafficRow(entry: Received, id: number): TrafficRow {
  const [what, outcome, isFailure] = summaryOf(entry);
  const given = entry.kind === 'packet' ? entry.fields : entry.kind === 'file' ? { name: entry.name } : {};
  const fields = Object.entries(given)
    .filter(([, value]) => value != null)
    .slice(0, MAX_FIELDS)
    .map(([name, value]) => [clip(name), show(name, value)] as const);
  const connection = 'connection' in entry ? entry.connection : null;
  return { id, at: entry.at, connection, what, outcome, isFailure, fields };
}

/** Calls the listener with all that the emulator receives from now until it closes. */
export function watchTraffic(emulator: Emulator, listener: (entry: Received) => void): void {
  const neverMatches = (entry: Received): false => {
    listener(entry);
    return false;
  };
  emulator.next(neverMatches, { timeout: 0 }).catch(() => {});
}
