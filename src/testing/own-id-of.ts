import type { AnyStateMachine } from 'xstate';
import { downloadMachine } from '../../machines/download/chart.js';
import { entitlementMachine } from '../../machines/entitlement/chart.js';
import { leaseMachine } from '../../machines/lease/chart.js';
import { licensingMachine } from '../../machines/licensing/chart.js';
import { linkMachine } from '../../machines/link/chart.js';
import { requestMachine } from '../../machines/request.js';
import { sessionMachine } from '../../machines/session/chart.js';
import { storageMachine } from '../../machines/storage/chart.js';
import { userMachine } from '../../machines/user/chart.js';

const CHARTS: readonly AnyStateMachine[] = [
  downloadMachine,
  entitlementMachine,
  leaseMachine,
  licensingMachine,
  linkMachine,
  requestMachine,
  sessionMachine,
  storageMachine,
  userMachine,
];

/**
 * The chart's id if it is one of ours, and otherwise an empty string. An application may well call a machine of its own
 * `session` or `user`, so the description has to match too.
 */
export function ownIdOf({ id, root }: AnyStateMachine): string {
  return CHARTS.some((chart) => chart.id === id && chart.root.description === root.description) ? id : '';
}
