import { defineLicenseGate, gateSentences } from '../../src/element/index.js';
import { fullScriptedLicensing, scriptedLicensing } from './scripted-licensing.js';

Object.assign(globalThis, { defineLicenseGate, gateSentences, scriptedLicensing });
globalThis.licensing = fullScriptedLicensing();
globalThis.gate = document.querySelector('blazeauth-gate');
// Before the tag is defined, as a framework may.
gate.licensing = licensing;
defineLicenseGate();
