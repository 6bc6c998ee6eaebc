import { createContext, createElement, useEffect, type ReactElement, type ReactNode } from 'react';
import { invalidArgument } from '../base/invalid-argument.js';
import type { LicensingHandle } from '../licensing/contract.js';

export const LicensingContext = /* @__PURE__ */ createContext<LicensingHandle | null>(null);

export interface LicensingProviderProps {
  /** From `createLicensing` or `connectLicensing`. Make it once, outside any component. */
  readonly licensing: LicensingHandle;
  readonly children?: ReactNode;
}

/** Starts `licensing` once mounted, so never on a server. Unmounting leaves it running, as others may use it. */
export function LicensingProvider({ licensing, children }: LicensingProviderProps): ReactElement {
  if (typeof licensing?.subscribe !== 'function') {
    throw invalidArgument('<LicensingProvider> needs a licensing from createLicensing or connectLicensing.');
  }
  useEffect(() => void licensing.start?.(), [licensing]);
  return createElement(LicensingContext.Provider, { value: licensing }, children);
}
