export { defineLicenseGate, type LicenseAccount, type LicenseGate } from './define-license-gate.js';
export { gateSentences, type GateSentences } from './gate-sentences.js';
export type { UserChangeEvent } from './gate.js';
