import type { DetailedHTMLProps, HTMLAttributes } from 'react';
import type { LicensingHandle } from '../licensing/contract.js';

/** What `<blazeauth-gate>` takes in JSX. React 18 can pass only the two strings. */
export interface GateAttributes extends DetailedHTMLProps<HTMLAttributes<HTMLElement>, HTMLElement> {
  readonly level?: string | undefined;
  readonly 'sign-in'?: string | undefined;
  readonly licensing?: LicensingHandle | undefined;
  readonly sentences?: Readonly<Record<string, string | undefined>> | undefined;
}

declare module 'react' {
  namespace JSX {
    interface IntrinsicElements {
      'blazeauth-gate': GateAttributes;
    }
  }
}
