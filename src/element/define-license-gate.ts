import { BlazeauthError } from '../base/blazeauth-error.js';
import { invalidArgument } from '../base/invalid-argument.js';
import type { LicensingHandle } from '../licensing/contract.js';
import { createAccount } from './account.js';
import type { GateSentences } from './gate-sentences.js';
import { createGate, type UserChangeEvent } from './gate.js';
import { hydratedProps, onHydrated } from './hydrated-props.js';
import { ATTRIBUTES } from './settings.js';
import { adoptStyles } from './styles.js';

/** `<blazeauth-account>`. Its attributes are `buy-url` and `support-url`. */
export interface LicenseAccount extends HTMLElement {
  /** The element starts it. The default is the one given to `defineLicenseGate`. */
  licensing: LicensingHandle | undefined;
  /** Replacements for any of `gateSentences`. */
  sentences: Partial<GateSentences> | undefined;
}

/**
 * `<blazeauth-gate>`. Its `sign-in` attribute lists what it asks for: `key` (the default), `login`, `email`. The
 * others are `sign-up`, `buy-url` and `support-url`.
 */
export interface LicenseGate extends LicenseAccount {
  /** The attribute of that name. Without one, any active license will do. */
  level: string | null | undefined;
}

declare global {
  interface HTMLElementTagNameMap {
    'blazeauth-gate': LicenseGate;
    'blazeauth-account': LicenseAccount;
  }
  interface GlobalEventHandlersEventMap {
    userchange: UserChangeEvent;
  }
}

const isHandle = (value: unknown): value is LicensingHandle =>
  typeof (value as LicensingHandle | undefined)?.subscribe === 'function';

function checked(licensing: LicensingHandle | undefined): LicensingHandle | undefined {
  // Frameworks clear a property with null.
  if (licensing == null || isHandle(licensing)) return licensing ?? undefined;
  throw invalidArgument('licensing must come from createLicensing or connectLicensing.');
}

/** Made on demand, since a server has no `HTMLElement` to extend. */
function createElementClass(fill: typeof createGate) {
  const connected = new Set<() => void>();
  let shared: LicensingHandle | undefined;

  return class extends HTMLElement implements LicenseAccount {
    static readonly observedAttributes = ATTRIBUTES;

    static share(licensing: LicensingHandle): void {
      shared = licensing;
      for (const update of connected) update();
    }

    /** The properties that have been set, if only to undefined. */
    readonly #given: { licensing?: unknown; sentences?: unknown } = {};
    readonly #root = this.attachShadow({ mode: 'open' });
    readonly #follow = fill(this, this.#root);
    readonly #update = (): void => this.#follow(this.isConnected ? this.licensing : undefined);
    #stopWaiting: (() => void) | undefined;

    get licensing(): LicensingHandle | undefined {
      const { licensing } = { ...hydratedProps(this), ...this.#given };
      return isHandle(licensing) ? licensing : shared;
    }
    set licensing(licensing) {
      this.#given.licensing = checked(licensing);
      this.#changed();
    }

    get sentences(): Partial<GateSentences> | undefined {
      return { ...hydratedProps(this), ...this.#given }.sentences as Partial<GateSentences> | undefined;
    }
    set sentences(sentences) {
      this.#given.sentences = sentences;
      this.#changed();
    }

    connectedCallback(): void {
      // A property that was set before the tag was defined hides the accessor.
      for (const name of ['level', 'sentences', 'licensing']) {
        const early = Object.getOwnPropertyDescriptor(this, name);
        if (early && Reflect.deleteProperty(this, name)) Reflect.set(this, name, early.value);
      }
      adoptStyles(this.#root);
      connected.add(this.#update);
      this.#stopWaiting?.();
      this.#stopWaiting = onHydrated(this, () => this.licensing !== undefined, this.#update);
      this.#update();
    }

    disconnectedCallback(): void {
      connected.delete(this.#update);
      this.#stopWaiting?.();
      // Also for a move, after which the element is connected again already, perhaps in another document.
      this.#follow(undefined);
    }

    attributeChangedCallback(): void {
      this.#changed();
    }

    #changed(): void {
      if (connected.has(this.#update)) this.#update();
    }
  };
}

function createGateClass() {
  return class extends createElementClass(createGate) implements LicenseGate {
    get level(): string | null | undefined {
      return this.getAttribute('level');
    }
    set level(level) {
      if (level == null) this.removeAttribute('level');
      else this.setAttribute('level', level);
    }
  };
}

/**
 * Registers `<blazeauth-gate>` and `<blazeauth-account>`. Those with no `licensing` property of their own use the one
 * given here. It is safe to repeat, and does nothing on a server.
 */
export function defineLicenseGate(licensing?: LicensingHandle): void {
  const shared = checked(licensing);
  if (typeof customElements === 'undefined') return;
  if (customElements === null) {
    throw new BlazeauthError(
      'unsupported',
      "Custom elements cannot be defined here, as in an extension's content script. Put the gate on a page of the extension, such as its popup or a frame.",
    );
  }
  const classes = {
    'blazeauth-gate': createGateClass,
    'blazeauth-account': () => createElementClass(createAccount),
  };
  for (const [tag, createClass] of Object.entries(classes)) {
    if (!customElements.get(tag)) customElements.define(tag, createClass());
    if (shared) (customElements.get(tag) as ReturnType<typeof createClass>).share(shared);
  }
}
