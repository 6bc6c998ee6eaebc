import { inspect } from 'node:util';
import { Violation } from './world.js';

/** The calls that an application made, and all that it was shown. */
export class Calls {
  all = [];
  #world;
  #leak;

  constructor(world) {
    this.#world = world;
  }

  get pending() {
    return this.all.filter(({ outcome }) => outcome === 'pending');
  }

  /** `about` is kept with the call, whose `outcome` becomes `ok` or the code of its error. */
  make(about, start) {
    const { ledger, sent } = this.#world;
    const controller = new AbortController();
    const call = {
      ...about,
      controller,
      outcome: 'pending',
      firstWord: ledger.words.length,
      firstFrame: sent.length,
    };
    this.all.push(call);
    const end = (outcome) => Object.assign(call, { outcome, lastWord: ledger.words.length });
    start({ signal: controller.signal }).then(
      () => end('ok'),
      (error) => {
        end(error === controller.signal.reason ? 'aborted' : error.code).error = error;
        this.show('an error', error);
      },
    );
    return call;
  }

  abortLast() {
    const call = this.pending.at(-1);
    if (!call) return;
    call.abortedAtFrame ??= this.#world.sent.length;
    call.controller.abort();
  }

  show(where, value) {
    const text = value instanceof Error ? inspect(value, { depth: 5 }) : JSON.stringify(value);
    if (text?.includes('SECRET')) this.#leak ??= `${where} has ${/.{0,60}SECRET.{0,20}/.exec(text)[0]}`;
  }

  checkSecrets() {
    if (this.#leak) throw new Violation('No secret is shown', this.#leak);
  }

  checkSettled() {
    const [call] = this.pending;
    if (call) throw new Violation('Every promise settles', call.name);
  }

  /** Throws unless the call succeeded. */
  expect(call, rule) {
    if (call.outcome !== 'ok')
      throw new Violation(rule, `${call.name} gave ${call.error?.message ?? call.outcome}`);
  }
}
