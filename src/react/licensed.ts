import type { ReactNode } from 'react';
import { useLicensing } from './use-licensing.js';

export interface LicensedProps {
  /** Without one, any active license will do. */
  readonly level?: string | undefined;
  /** Shown once it is known that the user is not in. */
  readonly fallback?: ReactNode;
  /** Shown until then, and by a server. Nothing by default, so a returning user sees no flash of the fallback. */
  readonly pending?: ReactNode;
  readonly children?: ReactNode;
}

/** Mounts its children only while the user is in, with this level. */
export function Licensed({ level, fallback = null, pending = null, children }: LicensedProps): ReactNode {
  const { status, hasLevel } = useLicensing();
  if (status === 'checking') return pending;
  const isIn = level === undefined ? status === 'active' : hasLevel(level);
  return isIn ? children : fallback;
}
