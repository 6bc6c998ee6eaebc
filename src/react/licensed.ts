import { Fragment, createElement, useEffect, useRef, useState, type ReactNode } from 'react';
import { holdBackModals } from '../base/hold-back-modals.js';
import { userIdOf } from '../licensing/user-id-of.js';
import { useLicensing } from './use-licensing.js';

export interface LicensedProps {
  /** Without one, any active license will do. */
  readonly level?: string | undefined;
  /** Shown once it is known that the user is not in. */
  readonly fallback?: ReactNode;
  /** Shown until then, and by a server. Nothing by default, so a returning user sees no flash of the fallback. */
  readonly pending?: ReactNode;
  /** Hides the children during a lock instead of unmounting them, so that typed work survives. */
  readonly keepMounted?: boolean | undefined;
  readonly children?: ReactNode;
}

function Kept({ isShown, children }: { isShown: boolean; children?: ReactNode }): ReactNode {
  const ref = useRef<HTMLDivElement>(null);
  useEffect(() => (isShown || !ref.current ? undefined : holdBackModals(ref.current)), [isShown]);
  return createElement('div', { ref, style: { display: isShown ? 'contents' : 'none' } }, children);
}

/** Shows its children only while the user is in, with this level. They start afresh for each user. */
export function Licensed({
  level,
  fallback = null,
  pending = null,
  keepMounted,
  children,
}: LicensedProps): ReactNode {
  const licensing = useLicensing();
  const { status, hasLevel } = licensing;
  const isIn = level === undefined ? status === 'active' : hasLevel(level);
  const userId = userIdOf(licensing);
  const [shownTo, setShownTo] = useState<typeof userId>(null);
  const isSameUser = userId === undefined || userId === shownTo;
  const owner = isIn ? userId : isSameUser ? shownTo : null;
  if (owner !== shownTo) setShownTo(owner);

  const substitute = status === 'checking' ? pending : fallback;
  if (!keepMounted) return isIn ? createElement(Fragment, { key: owner }, children) : substitute;
  const kept = owner !== null && createElement(Kept, { key: owner, isShown: isIn }, children);
  return createElement(Fragment, null, kept, !isIn && substitute);
}
