export { Licensed, type LicensedProps } from './licensed.js';
export { LicensingProvider, type LicensingProviderProps } from './licensing-provider.js';
export { useLicensing, type LicensingState } from './use-licensing.js';
export { useVariable, type VariableState } from './use-variable.js';
export type { AccountAttributes, GateAttributes } from './gate-attributes.js';
