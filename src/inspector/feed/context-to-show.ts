import type { AnyMachineSnapshot } from 'xstate';
import { selectLicensing, type LicensingChartSnapshot } from '../../../machines/licensing/selectors.js';
import { Sealed } from '../../../machines/sealed.js';

/**
 * A chart's context. The licensing chart's also gets what the application is told, under the name that the
 * entitlement chart has for it. It is worked out here, so that a recording keeps what its own release decided.
 */
export function contextToShow(snapshot: AnyMachineSnapshot): unknown {
  const { machine, context, status } = snapshot;
  const isLicensing = status === 'active' && machine.id === 'licensing' && context?.runtime instanceof Sealed;
  if (!isLicensing) return context;
  const published = selectLicensing(snapshot as LicensingChartSnapshot);
  // These two say who the user is, which the inspector does not need.
  return { ...context, published: { ...published, user: undefined, clientId: undefined } };
}
