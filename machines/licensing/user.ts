// Who a user is. Every comparison of two users is here.
import { checksum } from '../checksum.js';
import type { Sealed } from '../sealed.js';
import { endOfKey } from './end-of-key.js';
import type { LicensingUser } from './snapshot.js';

type Proof = string | { readonly login?: string; readonly email?: string };

/** What outlasts a sign-out, so that the same user gets the same id again. */
export interface UserMark {
  readonly id: string;
  /** 32 bits of a checksum of the id and the key or the login. It is too short to give either away. */
  readonly check: string;
}

export function isKey(proof: Sealed): boolean {
  return typeof proof.reveal() === 'string';
}

/** A new password does not make a new user. */
function identityOf(proof: Sealed): string {
  const given = proof.reveal() as Proof;
  return typeof given === 'string' ? `key ${given}` : `account ${given.login ?? given.email}`;
}

export function isSameUser(one: Sealed | null | undefined, other: Sealed | null | undefined): boolean {
  return !!one && !!other && identityOf(one) === identityOf(other);
}

export function markOf(proof: Sealed, id: string): UserMark {
  return { id, check: checksum([id, identityOf(proof)]).slice(-8) };
}

export function isMarkOf(mark: UserMark | null | undefined, proof: Sealed): mark is UserMark {
  return !!mark && markOf(proof, mark.id).check === mark.check;
}

/** The id that this user had before, or else the new one. */
export function userIdOf(proof: Sealed, previous: UserMark | null | undefined, newId: string): string {
  return isMarkOf(previous, proof) ? previous.id : newId;
}

export function describeUser(proof: Sealed, id: string): LicensingUser {
  const given = proof.reveal() as Proof;
  if (typeof given !== 'string') return { kind: 'account', id, name: given.login ?? given.email ?? '' };
  return { kind: 'key', id, name: endOfKey(given) };
}
