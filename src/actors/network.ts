import { fromCallback, type EventObject } from 'xstate';
import type { ActorInput } from '../../machines/session/base.js';
import { platform } from '../transport/platform.js';

/** Tells the chart when the device is back online. */
export const network = fromCallback<EventObject, ActorInput>(({ sendBack }) =>
  platform.watchOnline(() => sendBack({ type: 'network.online' })),
);
