import type { BlazeauthError, ErrorCode } from '../base/blazeauth-error.js';

export const EXIT = {
  good: 0,
  refused: 1,
  usage: 2,
  unreachable: 3,
  /** EX_SOFTWARE, so that no script takes a fault of ours for a refusal. */
  bug: 70,
} as const;

const BY_CODE: Readonly<Record<ErrorCode, number>> = {
  status: EXIT.refused,
  unsupported: EXIT.refused,
  closed: EXIT.refused,
  rate_limited: EXIT.refused,
  protocol_error: EXIT.refused,
  limit_exceeded: EXIT.refused,
  checksum_mismatch: EXIT.refused,
  download_failed: EXIT.refused,
  invalid_argument: EXIT.usage,
  invalid_state: EXIT.usage,
  balancer: EXIT.unreachable,
  timed_out: EXIT.unreachable,
  connection_lost: EXIT.unreachable,
  shutdown: EXIT.unreachable,
};

export function exitCodeOf({ code, retryable, cause }: BlazeauthError): number {
  // Only the disk's failures keep the system's own error as their cause.
  if (code === 'download_failed' && cause instanceof Error && 'syscall' in cause) return EXIT.usage;
  // A node that is going down, or a transfer that kept breaking, has refused nothing.
  const isOutage = retryable && (code === 'closed' || code === 'download_failed');
  return isOutage ? EXIT.unreachable : BY_CODE[code];
}
