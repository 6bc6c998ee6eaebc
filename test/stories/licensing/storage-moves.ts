import { each } from '../rig/world-moves.js';
import { CIPHER, STORE } from './storage.js';

const PARTS = {
  'the store': STORE,
  'the cipher': CIPHER,
  'the cache': ['cache'],
  'every load': ['load'],
  'every save': ['save'],
  'every encrypt': ['encrypt'],
  'every decrypt': ['decrypt'],
};

/** "Here" is the slot that the user is at. A fault outlasts a restart, as a locked keychain does. */
function hereAndEverywhere(sentence, fault) {
  return {
    [sentence]: (_world, device) => device.addFault({ ...fault }),
    [`${sentence} here`]: (_world, device) => device.addFault({ ...fault, slot: device.slot }),
  };
}

export const lastingFaults = {
  ...each(PARTS, (part, calls) =>
    each({ fails: 0, hangs: 0, 'is slow': 0 }, (kind) =>
      hereAndEverywhere(`${part} ${kind}`, { calls, kind }),
    ),
  ),
  ...hereAndEverywhere('the disk is full', { calls: ['save'], kind: 'is full' }),
  ...hereAndEverywhere('reads are stale', { calls: ['load'], kind: 'is stale' }),
};

const once = (call, kind) => (_world, device) =>
  device.addFault({ calls: [call], kind, slot: device.slot, isOnce: true });

export const briefFaults = {
  ...each({ load: 0, save: 0, encrypt: 0, decrypt: 0 }, (call) =>
    each({ fails: 0, hangs: 0, 'is lost': 0, 'is slow': 0 }, (kind) => ({
      [`the next ${call} ${kind}`]: once(call, kind),
    })),
  ),
  'the next save lands, but reports a failure': once('save', 'lies'),
};

export const storageMoves = {
  ...lastingFaults,
  ...briefFaults,
  'storage works again': (_world, device) => device.storage.mend(),
};
