import type { Fault } from '../../machines/fault.js';
import { BlazeauthError, type ErrorCode } from '../base/blazeauth-error.js';

/** The charts make their few faults as plain data, since they import nothing from here. */
export function errorOf(fault: Fault): BlazeauthError {
  if (fault instanceof BlazeauthError) return fault;
  const { code, message, ...details } = fault;
  return new BlazeauthError(code as ErrorCode, message, details);
}
