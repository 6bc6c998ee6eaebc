import type { LicensingHandle } from '../licensing/contract.js';
import { describeLicensing } from '../licensing/describe-licensing.js';
import { expiryOf } from '../licensing/expiry-of.js';
import { formatDate, formatTime } from '../licensing/format-time.js';
import { RECHECK, type CardContent, type Command, type Detail } from './card-content.js';
import { createCard } from './card.js';
import { create, write } from './dom.js';
import { createFlow, type Scene } from './flow.js';
import { formCard, isForm } from './form-cards.js';
import { userNameOf } from './lock-cards.js';
import type { Host } from './settings.js';

function detailsOf({ snapshot, settings: { sentences: text, locale } }: Scene): Detail[] {
  const { status, reason, levels, expiresAt, offlineUntil, clientId, user } = snapshot;
  const details: Detail[] = [];
  // An account with no license has no expiry either, which is not one that never comes.
  const isLicensed =
    status === 'active' && (user?.kind !== 'account' || levels.length > 0 || expiresAt !== null);
  const expiry = expiryOf(snapshot);
  if (levels.length > 0) details.push([text.levelsLabel, levels.join(', '), 'levels']);
  else if (status === 'active' && !isLicensed) details.push([text.levelsLabel, text.noLevels, 'levels']);
  if (isLicensed && expiresAt === null) details.push([text.expiresLabel, text.never]);
  else if (expiresAt !== null && (reason === 'expired' || expiry < Infinity)) {
    details.push([
      expiresAt > Date.now() ? text.expiresLabel : text.expiredLabel,
      formatDate(expiresAt, locale),
    ]);
  }
  if (offlineUntil !== null) details.push([text.offlineUntilLabel, formatTime(offlineUntil, locale)]);
  if (clientId) details.push([text.deviceLabel, clientId, 'device']);
  return details;
}

function accountCard(scene: Scene): CardContent {
  const { snapshot, settings } = scene;
  const text = settings.sentences;
  const isAccount = snapshot.user?.kind === 'account';
  const common = { kind: 'account', details: detailsOf(scene), offersSupport: true } as const;
  if (snapshot.status === 'signedOut') {
    return { ...common, icon: 'account', title: text.yourLicense, message: text.nobody, secondary: [] };
  }
  const sentence = describeLicensing(snapshot, settings);
  const addKey: Command = isAccount
    ? { label: 'useRedeem', form: 'redeem' }
    : { label: 'anotherKey', form: 'key' };
  return {
    ...common,
    icon: isAccount ? 'account' : 'key',
    title: isAccount ? text.yourAccount : text.yourLicense,
    // A free account is active, and has no license.
    message: isAccount && sentence === text.active ? text.signedIn : sentence,
    secondary: [addKey, (snapshot.status === 'locked' || Boolean(snapshot.problem)) && RECHECK],
    offersPurchase: true,
    user: userNameOf(snapshot, text),
  };
}

/** Fills the shadow root of `<blazeauth-account>`. It returns the function that sets which licensing it follows. */
export function createAccount(
  host: Host,
  root: ShadowRoot,
): (licensing: LicensingHandle | undefined) => void {
  const progress = create('p', { part: 'progress', role: 'status' });
  const flow = createFlow(host, {
    judge: ({ snapshot: { status } }) => ({
      access: status === 'checking' ? status : 'shut',
      view: status === 'signedOut' ? 'nobody' : 'account',
      isCardTaken: false,
    }),
    render(state, _before, scene) {
      const { view } = state.context;
      progress.hidden = state.matches('card');
      write(progress, scene.settings.sentences.checking);
      if (!state.matches('card')) card.hide();
      else card.show(isForm(view) ? formCard(view, scene) : accountCard(scene), state, scene);
    },
  });
  const card = createCard(flow.send);
  root.append(progress, card.element);
  return flow.follow;
}
