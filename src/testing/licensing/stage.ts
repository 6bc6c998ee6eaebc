import type { InspectionEvent } from 'xstate';
import type { Clock } from '../../calls/clock.js';
import type { SessionActor } from '../../calls/session-services.js';
import type { Emulator, EmulatorDialect, EmulatorPanel, LiftFault } from '../../emulator/index.js';
import { createLicensing } from '../../licensing/create-licensing.js';
import type { Licensing } from '../../licensing/licensing-of.js';
import { memoryStore, type Cipher, type LicenseStore } from '../../licensing/record/store.js';
import type { LicensingActor } from '../../licensing/runtime.js';
import type { Credentials } from '../../protocol/arguments.js';
import { sessionOf } from '../../session/create-session.js';
import { runningActor } from '../path-run.js';
import { TestClock } from '../test-clock.js';
import { DAY, OFFLINE_FOR, RETRY_DELAY, UPGRADE, type LicensingVariant } from './situation.js';

/** All that `createLicensing` needs. Each must reach the app's licensing, so spread them after the app's own. */
export interface LicensingTestOptions {
  readonly appName: string;
  readonly apiKey: string;
  readonly clientId: string;
  readonly dialect: EmulatorDialect;
  readonly endpoint: string;
  readonly proxy: false;
  /** The same one at each start of a path. */
  readonly store: LicenseStore;
  /** It hides nothing. It lets an account be remembered, and fails while the keychain is locked. */
  readonly cipher: Cipher;
  readonly offlineFor: number;
  readonly recheckAfter: 0;
  readonly grace: undefined;
  readonly retry: { readonly minDelay: number; readonly maxDelay: number };
  readonly reconnect: false;
  /** Off, except on a path with an upgrade for it to find. */
  readonly heartbeat: false | { readonly interval: number; readonly timeout: number };
  readonly rateLimit: false;
  readonly clock: Clock;
  readonly inspect: (event: InspectionEvent) => void;
}

// No path lasts this long, so a license expires only when a step says so.
const TERM = 3_650 * DAY;
const PASSWORD = 'path-password';

/** All of a path but the application: the vendor, the network, and the device's store and clock. */
export class Stage {
  readonly options: LicensingTestOptions;
  readonly panel: EmulatorPanel;
  readonly timers = new TestClock(Date.now());
  /** React's strict mode makes an actor that it never runs, so the one that last moved is the app's. */
  actor: LicensingActor | undefined;
  isKeychainLocked = false;
  readonly #actors = new Set<LicensingActor>();
  readonly #sessions = new Set<SessionActor>();
  readonly #emulator: Emulator;
  readonly #isAccount: boolean;
  readonly #levels: readonly string[];
  readonly #storeListeners = new Set<() => void>();
  #sales = 0;
  #login = 'path-user-0';
  #shift = 0;
  #endOutage: LiftFault | undefined;

  constructor(
    emulator: Emulator,
    { user }: LicensingVariant,
    levels: readonly string[],
    hasUpgrade: boolean,
  ) {
    const { timers } = this;
    const useKeychain = (text: string): string => {
      if (this.isKeychainLocked) throw new Error('The keychain is locked.');
      return text;
    };
    this.#emulator = emulator;
    this.#isAccount = user === 'account';
    this.#levels = levels;
    this.panel = emulator.panel;
    this.options = {
      appName: 'licensing-paths',
      apiKey: emulator.apiKey,
      clientId: 'path-device',
      dialect: emulator.dialect,
      endpoint: emulator.endpoint,
      proxy: false,
      store: {
        ...memoryStore(),
        watch: (listener) => (
          this.#storeListeners.add(listener),
          () => this.#storeListeners.delete(listener)
        ),
      },
      cipher: { encrypt: useKeychain, decrypt: useKeychain },
      offlineFor: OFFLINE_FOR,
      recheckAfter: 0,
      grace: undefined,
      retry: { minDelay: RETRY_DELAY, maxDelay: RETRY_DELAY },
      reconnect: false,
      heartbeat: hasUpgrade && { interval: RETRY_DELAY, timeout: TERM },
      rateLimit: false,
      clock: {
        now: () => timers.now() + this.#shift,
        setTimeout: (callback, delay) => timers.setTimeout(callback, delay),
        clearTimeout: (handle) => timers.clearTimeout(handle),
      },
      inspect: (event) => this.#watch(event),
    };
  }

  /** The license that was last sold. */
  get key(): string {
    return `PATH-LICENSE-${this.#sales}`;
  }

  /** Issues a new license, and gives its key. */
  sellKey(): string {
    this.#sales++;
    this.panel.addLicense({ key: this.key, levels: this.#levels, duration: TERM });
    return this.key;
  }

  /** What a new user enters to sign up. */
  newAccount(): Credentials & { readonly login: string; readonly license: string } {
    const license = this.sellKey();
    this.#login = `path-user-${this.#sales}`;
    return { login: this.#login, password: PASSWORD, license };
  }

  /** Issues a new license, and gives what its user enters. */
  sell(): string | Credentials {
    if (!this.#isAccount) return this.sellKey();
    const { login, password, license } = this.newAccount();
    this.panel.addAccount({ login, password, licenses: [license] });
    return { login, password };
  }

  wrongProof(): string | Credentials {
    return this.#isAccount ? { login: this.#login, password: 'wrong-password' } : 'WRONG-LICENSE';
  }

  renew(): void {
    this.panel.extendLicense(this.key, TERM);
  }

  upgrade(): void {
    this.panel.setLevels(this.key, [...this.#levels, UPGRADE]);
  }

  /** Runs another licensing on the same store, and then tells the app's, as a browser would. */
  async inSecondTab(work: (tab: Licensing) => Promise<unknown>): Promise<void> {
    const tab = createLicensing({ ...this.options, inspect: undefined });
    await work(tab).finally(() => tab.close());
    for (const listener of this.#storeListeners) listener();
  }

  revoke(): void {
    if (this.#isAccount) this.panel.blacklistAccount(this.#login);
    else this.panel.blacklistLicense(this.key);
  }

  setNetwork(isUp: boolean): void {
    const { faults } = this.#emulator;
    this.#endOutage?.();
    if (isUp) return;
    this.#endOutage = faults.refuseHandshakes(503);
    faults.drop();
  }

  /** No timer runs, as when the device has slept or its clock is set. */
  shiftCalendar(milliseconds: number): void {
    this.#shift += milliseconds;
  }

  /** Resolves once an event on its way has arrived, and so has the answer to any question that it raised. */
  async flush(): Promise<void> {
    for (const session of this.#sessions) {
      for (let round = 0; round < 2 && isReady(session); round++) {
        await sessionOf(session)
          .ping()
          .catch(() => {});
      }
    }
  }

  /** Closes whatever the app has left running. */
  closeAll(): void {
    for (const actor of this.#actors)
      if (actor.getSnapshot().status === 'active') actor.send({ type: 'close' });
    this.#actors.clear();
    this.actor = undefined;
  }

  #watch(event: InspectionEvent): void {
    const session = runningActor<SessionActor>(event, 'session');
    if (session) this.#sessions.add(session);
    const licensing = runningActor<LicensingActor>(event, 'licensing');
    if (licensing) this.#actors.add((this.actor = licensing));
  }
}

function isReady(session: SessionActor): boolean {
  const snapshot = session.getSnapshot();
  return snapshot.status === 'active' && snapshot.hasTag('ready');
}
