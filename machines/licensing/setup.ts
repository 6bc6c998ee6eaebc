import { and, not, stateIn } from 'xstate';
import { licensingBase } from './base.js';
import { licensingGuards } from './guards.js';
import { linkActions } from './link-actions.js';
import { publishActions } from './publish.js';
import { recordActions } from './record-actions.js';

export const licensingSetup = licensingBase
  .extend({
    guards: licensingGuards,
    actions: {
      /** Where `src` puts the runtime and the options into the context. */
      equip: licensingBase.assign({}),
      ...recordActions,
      ...linkActions,
      ...publishActions,
    },
  })
  .extend({
    /** The store tells of a block, and of who was signed in before. */
    guards: { isActivationReady: and(['isActivationPending', not(stateIn('#loading'))]) },
  });
