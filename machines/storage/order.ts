import { isMarkOf } from '../licensing/user.js';
import type { Entry } from './entry.js';
import { hasOtherAppsVerdict } from './other-api-key.js';
import type { Replica } from './replica.js';

export interface Order {
  /** Our unsaved activation or sign-out replaces what is stored. */
  readonly isWishKept: boolean;
  /** What is stored replaces our unsaved verdict or OK. */
  readonly isOverruled: boolean;
  /** Another instance has heard a verdict since our last look. */
  readonly isNewVerdict: boolean;
}

/** Decides between our unsaved changes and what the others have stored since our last look. It asks no clock. */
export function orderOf({ base, record: ours, decision, writer, conflicts }: Replica, theirs: Entry): Order {
  const { text, header: stored } = theirs;
  const before = base?.header;
  const isOtherSignIn =
    !!base &&
    !!stored &&
    text.reveal() !== base.text.reveal() &&
    stored.writer !== writer &&
    // A header that was written before the first sign-in holds only a block.
    (stored.signIns > 0 || !!stored.signIn) &&
    (stored.series !== before?.series || stored.signIns !== before.signIns);
  const isOurUser = !!ours && isMarkOf(stored?.user, ours.proof);
  // Where the order is unknown, a late decision gives way only to another user who has signed in since our last look.
  const isNewUser =
    !base?.isAssumed && !!stored?.signIn && !isOurUser && stored.user?.id !== before?.user?.id;
  const isOutranked = isOtherSignIn && !!decision?.isDelayed && (decision.isOrdered || isNewUser);
  const isNewVerdict =
    !!stored?.verdict &&
    !hasOtherAppsVerdict(theirs) &&
    (isOtherSignIn || stored.rulings !== before?.rulings);
  // A verdict that has overtaken the save of an activation was heard no earlier than that activation's OK.
  const isRefusedSince = isNewVerdict && isOurUser && (!!decision?.isOrdered || conflicts > 0);
  // An OK lifts only a verdict that was known when it was asked for, and no verdict softens one that is never retried.
  const isOverruled = decision?.isVerdict
    ? isOutranked || (isNewVerdict && stored?.verdict?.retry === 'never')
    : isNewVerdict;
  return {
    isWishKept: !!decision?.isUsersWish && !isOutranked && !isRefusedSince,
    isOverruled,
    isNewVerdict,
  };
}
