import type { DetailedHTMLProps, HTMLAttributes } from 'react';
import type { LicensingHandle } from '../licensing/contract.js';

/** What `<blazeauth-account>` takes in JSX. React 18 cannot pass `licensing` and `sentences`. */
export interface AccountAttributes extends DetailedHTMLProps<HTMLAttributes<HTMLElement>, HTMLElement> {
  readonly 'buy-url'?: string | undefined;
  readonly 'support-url'?: string | undefined;
  readonly licensing?: LicensingHandle | undefined;
  readonly sentences?: Readonly<Record<string, string | undefined>> | undefined;
}

/** What `<blazeauth-gate>` takes in JSX. */
export interface GateAttributes extends AccountAttributes {
  readonly level?: string | undefined;
  readonly 'sign-in'?: string | undefined;
  readonly 'sign-up'?: boolean | '' | undefined;
}

declare module 'react' {
  namespace JSX {
    interface IntrinsicElements {
      'blazeauth-gate': GateAttributes;
      'blazeauth-account': AccountAttributes;
    }
  }
}
