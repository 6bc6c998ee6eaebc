import { invalidArgument } from '../base/invalid-argument.js';
import type { LicensingHandle } from '../licensing/contract.js';
import type { GateSentences } from './gate-sentences.js';
import { createGate, type Gate } from './gate.js';

/** `<blazeauth-gate>`. Its `sign-in` attribute lists what it asks for: `key` (the default), `login`, `email`. */
export interface LicenseGate extends HTMLElement {
  /** The gate starts it. The default is the one given to `defineLicenseGate`. */
  licensing: LicensingHandle | undefined;
  /** The attribute of that name. Without one, any active license will do. */
  level: string | null | undefined;
  /** Replacements for any of `gateSentences`. */
  sentences: Partial<GateSentences> | undefined;
}

declare global {
  interface HTMLElementTagNameMap {
    'blazeauth-gate': LicenseGate;
  }
}

const TAG = 'blazeauth-gate';

function checked(licensing: LicensingHandle | undefined): LicensingHandle | undefined {
  // Frameworks clear a property with null.
  if (licensing == null || typeof licensing.subscribe === 'function') return licensing ?? undefined;
  throw invalidArgument('licensing must come from createLicensing or connectLicensing.');
}

/** Made on demand, since a server has no `HTMLElement` to extend. */
function createGateClass() {
  const connected = new Set<() => void>();
  let shared: LicensingHandle | undefined;

  return class extends HTMLElement implements LicenseGate {
    static readonly observedAttributes = ['level', 'sign-in', 'lang'];

    static share(licensing: LicensingHandle): void {
      shared = licensing;
      for (const update of connected) update();
    }

    #licensing: LicensingHandle | undefined;
    #sentences: Partial<GateSentences> | undefined;
    readonly #gate: Gate = createGate(this);
    readonly #update = (): void => this.#gate.follow(this.isConnected ? this.licensing : undefined);

    get licensing(): LicensingHandle | undefined {
      return this.#licensing ?? shared;
    }
    set licensing(licensing) {
      this.#licensing = checked(licensing);
      this.#changed();
    }

    get level(): string | null | undefined {
      return this.getAttribute('level');
    }
    set level(level) {
      if (level == null) this.removeAttribute('level');
      else this.setAttribute('level', level);
    }

    get sentences(): Partial<GateSentences> | undefined {
      return this.#sentences;
    }
    set sentences(sentences) {
      this.#sentences = sentences;
      this.#changed();
    }

    connectedCallback(): void {
      // A property that was set before the tag was defined hides the accessor.
      for (const name of ['level', 'sentences', 'licensing']) {
        const early = Object.getOwnPropertyDescriptor(this, name);
        if (early && Reflect.deleteProperty(this, name)) Reflect.set(this, name, early.value);
      }
      connected.add(this.#update);
      this.#update();
    }

    disconnectedCallback(): void {
      connected.delete(this.#update);
      this.#update();
    }

    attributeChangedCallback(): void {
      this.#changed();
    }

    #changed(): void {
      if (connected.has(this.#update)) this.#update();
    }
  };
}

/**
 * Registers `<blazeauth-gate>`. Gates with no `licensing` property of their own use the one given here. It is safe
 * to repeat, and does nothing on a server.
 */
export function defineLicenseGate(licensing?: LicensingHandle): void {
  const shared = checked(licensing);
  if (typeof customElements === 'undefined') return;
  if (!customElements.get(TAG)) customElements.define(TAG, createGateClass());
  if (shared) (customElements.get(TAG) as ReturnType<typeof createGateClass>).share(shared);
}
