import { defineLicenseGate, gateSentences } from '../../src/element/index.js';
import { scriptedLicensing } from './scripted-licensing.js';

Object.assign(globalThis, { defineLicenseGate, gateSentences, scriptedLicensing });
globalThis.licensing = scriptedLicensing();
globalThis.gate = document.querySelector('blazeauth-gate');
// Before the tag is defined, as a framework may.
gate.licensing = licensing;
defineLicenseGate();
