import { createActor } from 'xstate';
import { createSession, createSessionMachine, selectIsRecovering, sessionOf } from '../../../src/index.js';
import { Calls } from '../rig/calls.js';
import { credentialsOf, IDENTITY, keyOf, levelOf, USERS } from '../rig/users.js';
import { Violation } from '../rig/world.js';
import { restore } from '../rig/world-moves.js';
import { checkAborts, checkOrder, isChange, isWanted } from './call-rules.js';
import { isOwed, objectionTo } from './entitlement-rules.js';

// Longer than any silence, backoff and timeout in a row.
const QUIET = 300_000;

/** An application that uses a `Session` through its public interface alone. */
export class SessionApp {
  #world;
  #options;
  #tickets = [];
  #marks = 0;
  /** Where the calls of the running process begin. */
  #firstCall = 0;

  constructor(world) {
    const { setting, emulator, clock } = world;
    const { dialect, resume, grace, heartbeat, paced, balanced, inspected } = setting;
    this.#world = world;
    this.calls = new Calls(world);
    this.#options = {
      ...(balanced ? { balancerUrl: emulator.balancerUrl } : { endpoint: emulator.endpoint }),
      ...(inspected && {
        inspect: ({ event, snapshot, action }) =>
          this.calls.show('the inspector', [event, snapshot?.context, action]),
      }),
      dialect,
      resume,
      grace,
      heartbeat,
      rateLimit: paced,
      clock,
    };
    this.#adopt(createSession(this.#options));
    world.judge = () => this.#judge();
  }

  get #ownCalls() {
    return this.calls.all.slice(this.#firstCall);
  }

  get #isDown() {
    return this.session.state === 'idle' || this.session.state === 'closed';
  }

  #adopt(session) {
    this.session = session;
    session.on('entitlement', () => this.#world.look());
    session.on('ticket', (ticket) => ticket && this.#tickets.push(ticket));
    session.on('error', (error) => this.calls.show('an error event', error));
    for (const event of ['reconnecting', 'shutdown']) {
      session.on(event, ({ error, ...rest }) =>
        [error, rest].map((part) => this.calls.show(`the ${event} event`, part)),
      );
    }
  }

  #proofOf(user) {
    if (!user) return {};
    return this.#world.setting.users === 'licenses'
      ? { license: keyOf(user) }
      : { credentials: credentialsOf(user) };
  }

  open(user, ticket) {
    if (!this.#isDown) return undefined;
    this.#world.isDismissed = this.#world.service.catalog.app.paused;
    return this.calls.make({ name: 'open', user, hasTicket: Boolean(ticket) }, (options) =>
      this.session.open({ ...IDENTITY, ...this.#proofOf(user), ticket }, options),
    );
  }

  signIn(user) {
    if (this.#isDown) return this.open(user);
    const { license, credentials } = this.#proofOf(user);
    return this.calls.make({ name: 'authorize', user }, (options) =>
      license
        ? this.session.authorizeByLicense(license, options)
        : this.session.authorizeByCredentials(credentials, options),
    );
  }

  logOut() {
    return this.calls.make({ name: 'logout' }, (options) => this.session.logout(options));
  }

  ask() {
    const question = this.#world.setting.users === 'licenses' ? 'getCurrentLicense' : 'getCurrentAccount';
    this.calls.make({ name: question }, (options) => this.session[question](options));
  }

  /** A call that can be told from every other on the wire. */
  mark(name) {
    const mark = `${name}-${++this.#marks}`;
    const isDuringOpening = this.calls.pending.some((call) => call.name === 'open');
    this.calls.make({ name, mark, isDuringOpening }, (options) =>
      name === 'read'
        ? this.session.getVariable(mark, options)
        : this.session.setSessionValue(mark, '', options),
    );
  }

  shutDown() {
    return this.calls.make({ name: 'shutdown' }, () => this.session.shutdown());
  }

  /** The process dies, and the next one opens with the last ticket, or with one that is `age` steps older. */
  crash(user, age) {
    const ticket = age === 0 ? this.session.ticket : this.#tickets.at(-1 - age);
    const { entitlement } = this.session;
    const isCarried = ticket && age === 0 && ['paused', 'revoked'].includes(entitlement.status);
    this.#world.faults.drop();
    this.#replace(
      () => createSession(this.#options),
      ({ says }) => isCarried && says === entitlement.status,
    );
    this.open(user, ticket && JSON.parse(JSON.stringify(ticket)));
  }

  /** What a hot reload of a parent machine does. */
  reload() {
    const snapshot = this.session.actor.getPersistedSnapshot();
    const { clock, inspect } = this.#options;
    this.#replace(() => {
      const actor = createActor(createSessionMachine(this.#options), { snapshot, clock, inspect });
      actor.subscribe({ error: (error) => this.calls.show('an error', error) });
      // The client may refuse the snapshot, and the application then starts afresh.
      return actor.start().getSnapshot().status === 'error' ? createSession(this.#options) : sessionOf(actor);
    });
  }

  #replace(create, isRemembered) {
    this.#checkCalls();
    this.session.actor.stop();
    this.#world.forget(isRemembered);
    this.#firstCall = this.calls.all.length;
    this.#adopt(create());
  }

  #judge() {
    this.calls.checkSecrets();
    if (this.session.entitlement.status !== 'valid') return;
    const paid = USERS.filter((user) => this.session.hasLevel(levelOf(user)));
    const isPaid = paid.length > 0 || this.#world.setting.users !== 'accounts that need no license';
    const wanted = (paid.length > 0 ? paid : USERS).filter((user) => isWanted(this.#ownCalls, user));
    if (wanted.length === 0)
      throw new Violation('Only the user whom the application wants is entitled', paid.join());
    const objections = wanted.map((user) => objectionTo(this.#world, user, isPaid));
    if (objections.every(Boolean)) throw new Violation(...objections[0]);
  }

  #checkCalls() {
    checkAborts(this.#world, this.#ownCalls);
    checkOrder(this.#world, this.#ownCalls);
  }

  /** The user who signed in last and has every right to be entitled, but is not. */
  #lockedOut() {
    const changes = this.#ownCalls.filter(isChange);
    const last = changes.findLast(({ name, outcome }) => name !== 'authorize' || outcome !== 'invalid_state');
    const hasFailedToOpen = changes.findLast(({ name }) => name === 'open')?.outcome !== 'ok';
    if (!last?.user || last.outcome !== 'ok' || hasFailedToOpen || this.#world.isDismissed) return undefined;
    const isIn = this.session.hasLevel(levelOf(last.user));
    return !isIn && isOwed(this.#world, last.user, last.firstWord) ? last.user : undefined;
  }

  async #calmDown() {
    const isCalm = () =>
      this.#isDown ||
      (['initialized', 'authorized'].includes(this.session.state) &&
        !selectIsRecovering(this.session.actor.getSnapshot()));
    await this.#world.pass(QUIET, () => isCalm() && this.calls.pending.length === 0 && !this.#lockedOut());
    this.calls.checkSettled();
    const { state, entitlement } = this.session;
    const where = `the session is ${state} and the entitlement ${entitlement.status} (${entitlement.reason})`;
    if (this.#lockedOut()) throw new Violation('A user in good standing stays entitled', where);
    if (!isCalm()) throw new Violation('A session comes to rest', where);
  }

  /** Every story ends alike: the faults end, and a user in good standing signs in. */
  async finish() {
    const world = this.#world;
    world.mend();
    await this.#calmDown();
    this.#checkCalls();

    restore(world, 'A');
    const { revoked, expired } = world.ledger.truthOf('A');
    const user = revoked || expired ? 'C' : 'A';
    await this.#calmDown();
    if (this.session.state === 'authorized') {
      const logout = this.logOut();
      await this.#calmDown();
      // The server may have dropped the authorization unheard, and then says so.
      if (logout.error?.statusName !== 'NotAuthorized')
        this.calls.expect(logout, 'There is a way to sign out');
    }
    const signIn = this.signIn(user);
    await this.#calmDown();
    this.calls.expect(signIn, 'There is a way to sign in');
    if (!this.session.hasLevel(levelOf(user)))
      throw new Violation('A user in good standing who signs in is entitled');

    this.shutDown();
    await this.#calmDown();
  }

  stop() {
    this.session.actor.stop();
  }
}
