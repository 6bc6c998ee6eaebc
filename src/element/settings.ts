import type { LicensingHandle } from '../licensing/contract.js';
import { textsOf, type GateSentences, type Texts } from './gate-sentences.js';
import { lineageOf } from './tree.js';

export type Host = HTMLElement & { readonly sentences: Partial<GateSentences> | undefined };

/** What the page has asked of an element. */
export interface Settings {
  /** Any of `key`, `login` and `email`, the preferred one first. */
  readonly methods: readonly string[];
  readonly offersSignUp: boolean;
  readonly buyUrl: string | undefined;
  readonly supportUrl: string | undefined;
  readonly sentences: Texts;
  readonly locale: string | undefined;
}

export const ATTRIBUTES = ['level', 'sign-in', 'sign-up', 'buy-url', 'support-url', 'lang'];

/** Undefined unless it is a web or mail address, so that a link can never run a script. */
function addressIn(host: Host, attribute: string): string | undefined {
  const given = host.getAttribute(attribute)?.trim();
  if (!given) return undefined;
  // A link parses an address as the page does, and does not throw for a malformed one.
  const link = Object.assign(host.ownerDocument.createElement('a'), { href: given });
  return ['https:', 'http:', 'mailto:'].includes(link.protocol) ? link.href : undefined;
}

export function settingsOf(host: Host, licensing: LicensingHandle | undefined): Settings {
  const methods: string[] = host.getAttribute('sign-in')?.match(/\b(key|login|email)\b/g) ?? ['key'];
  // React 18 writes a false property as text.
  const wantsSignUp = (host.getAttribute('sign-up') ?? 'false') !== 'false';
  const offersSignUp = wantsSignUp && licensing !== undefined && 'signUp' in licensing;
  // Whoever signs up must be able to sign in.
  if (offersSignUp && !methods.some((method) => method !== 'key')) methods.push('email');
  const inLanguage = [...lineageOf(host)].find((element) => element.hasAttribute('lang'));
  return {
    methods,
    offersSignUp,
    buyUrl: addressIn(host, 'buy-url'),
    supportUrl: addressIn(host, 'support-url'),
    sentences: textsOf(host.sentences),
    locale: inLanguage?.getAttribute('lang') || undefined,
  };
}
