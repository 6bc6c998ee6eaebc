export { defineLicenseGate, type LicenseGate } from './define-license-gate.js';
export { gateSentences, type GateSentences } from './gate-sentences.js';
