import { checksum } from '../../../machines/checksum.js';
import { isMarkOf, markOf } from '../../../machines/licensing/user.js';
import { Sealed } from '../../../machines/sealed.js';
import { toCheckedJson } from '../../../src/licensing/record/checked-json.js';
import { CREDENTIALS, IDENTITY } from '../rig/packets.js';

export const PROOFS = { first: 'FIRST-KEY', second: 'SECOND-KEY', typed: 'TYPED-KEY', account: CREDENTIALS };
export const TERMS = { levels: ['pro'], expiresAt: null, needsLicense: true };

const encrypt = (text) => Buffer.from(text).toString('base64');
const decrypt = (text) => Buffer.from(text, 'base64').toString();
const bodyIn = ({ encrypted }) => encrypted && JSON.parse(decrypt(encrypted));

/** A store and a cipher that fail, hang and conflict when told to, and another process that shares them. */
export class Disk {
  text = '';
  /** What each kind of call does in place of its work: `fails`, `hangs` or, for a write, `conflicts`. */
  faults = {};
  /** The kind of each call of the store since this was last emptied. */
  calls = [];
  #hung = [];
  #listener;
  #now;

  store = {
    load: () => this.#call('load', () => this.text),
    save: (text) => this.#write(text, () => true),
    swap: (before, text) => this.#write(text, () => this.text === before),
    watch: (listener) => ((this.#listener = listener), () => (this.#listener = undefined)),
  };

  cipher = {
    encrypt: (text) => this.#call('cipher', () => encrypt(text)),
    decrypt: (text) => this.#call('cipher', () => decrypt(text)),
  };

  constructor(now) {
    this.#now = now;
  }

  /** Does the work of the calls that hang. Without this they never answer. */
  release() {
    for (const finish of this.#hung.splice(0)) finish();
  }

  notify() {
    this.#listener?.();
  }

  /** Such as `first, pro, paused`. */
  describe() {
    if (!this.text.startsWith('{')) return this.text ? 'damaged' : 'nothing';
    const fields = JSON.parse(this.text);
    if (!fields.signIn) return fields.encrypted ? 'a key after a sign-out' : 'signed out';
    const user = Object.keys(PROOFS).find((name) => isMarkOf(fields.user, new Sealed(PROOFS[name])));
    return describeRecord({ user, levels: bodyIn(fields)?.levels, verdict: fields.verdict?.reason });
  }

  get isBlocked() {
    return this.text.includes('"slowdown"');
  }

  /** The other process activates, or with no user signs out. */
  signIn(user, { age = 0, verdict = null, block = null } = {}) {
    const { series = `${this.#now()}`, signIns = 0, rulings = 0, user: last = null } = this.#fields();
    this.text = toCheckedJson({
      series,
      signIns: signIns + 1,
      rulings,
      writer: 'other',
      user: user ? markOf(new Sealed(PROOFS[user]), `id of ${user}`) : last,
      signIn: user ? `sign-in ${signIns}` : null,
      device: checksum(IDENTITY.clientId),
      apiKey: checksum(IDENTITY.apiKey),
      verdict,
      decidedAt: this.#now(),
      block,
      ...(user && this.#body(PROOFS[user], age)),
    });
  }

  /** The other process hears a verdict, or with none an OK. */
  decide(verdict, age = 0) {
    const fields = this.#fields();
    this.text = toCheckedJson({
      ...fields,
      rulings: fields.rulings + Number(!!(verdict || fields.verdict)),
      verdict,
      decidedAt: this.#now(),
      ...(!verdict && this.#body(bodyIn(fields).proof, age)),
    });
  }

  #fields() {
    const { checksum: _checksum, ...fields } = this.text.startsWith('{') ? JSON.parse(this.text) : {};
    return fields;
  }

  #body(proof, age) {
    const times = { confirmedAt: this.#now() - age, seenAt: this.#now() };
    const fields = { apiKey: checksum(IDENTITY.apiKey), proof, ...TERMS, ...times, app: null };
    return { encrypted: encrypt(toCheckedJson(fields)) };
  }

  #write(text, isAllowed) {
    const kind = text ? 'write' : 'delete';
    return this.#call(kind, () => {
      if (this.faults[kind] === 'conflicts' || !isAllowed()) return false;
      this.text = text;
      return true;
    });
  }

  async #call(kind, work) {
    if (kind !== 'cipher') this.calls.push(kind);
    if (this.faults[kind] === 'fails') throw Object.assign(new Error('Not now'), { code: 'EIO' });
    if (this.faults[kind] === 'hangs') await new Promise((resolve) => this.#hung.push(resolve));
    return work();
  }
}

/** Without `levels`, the record has no key either. */
export function describeRecord({ user, levels, verdict }) {
  if (!user) return 'signed out';
  return [user, levels ? levels.join() || 'no level' : 'no key', verdict].filter(Boolean).join(', ');
}
