import type { EmulatorFaults, LiftFault } from '../../emulator/index.js';
import type { Service } from '../../emulator/service.js';

export type SwitchName = 'outage' | 'full-quota' | 'rate-limit';

/** Troubles that last until they are switched off. */
export interface Switches {
  isOn(name: SwitchName): boolean;
  turn(name: SwitchName, isOn: boolean): void;
}

export function createSwitches(faults: EmulatorFaults, { limiter, wire }: Service): Switches {
  const inForce = new Map<SwitchName, readonly LiftFault[]>();

  const starters: Record<SwitchName, () => readonly LiftFault[]> = {
    outage() {
      faults.drop();
      return [faults.failLookups({ status: 502, body: 'Bad Gateway' }), faults.refuseHandshakes(502)];
    },
    'full-quota': () =>
      (['initialize', 'authorizeByLicense', 'authorizeByCredentials'] as const).map((operation) =>
        faults.failNext(operation, 'AppSessionsQuotaExceeded', { times: Infinity }),
      ),
    'rate-limit'() {
      limiter.block();
      if (wire.isFlat) faults.close(4201, limiter.blockReason);
      return [];
    },
  };

  return {
    // Clients can also earn a block, which the same switch shows and ends.
    isOn: (name) => (name === 'rate-limit' ? limiter.blockReason !== undefined : inForce.has(name)),
    turn(name, isOn) {
      for (const lift of inForce.get(name) ?? []) lift();
      inForce.delete(name);
      if (isOn) inForce.set(name, starters[name]());
      else if (name === 'rate-limit') limiter.unblock();
    },
  };
}
