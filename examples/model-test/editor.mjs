// The application under test: an editor whose export is a paid feature, with a banner for when it is not on offer.
import { openSession } from 'blazeauth-session';

const BANNERS = {
  none: 'Go online to check your license.',
  valid: '',
  paused: 'Your license is paused.',
  expired: 'Your license has expired.',
  revoked: 'Your license was withdrawn.',
};

export async function startEditor(options) {
  const session = await openSession(options);
  const editor = { canExport: false, banner: '', isOffline: false, quit: () => session.shutdown() };

  function render() {
    editor.canExport = session.hasLevel('pro');
    editor.banner = BANNERS[session.entitlement.status];
    editor.isOffline = !session.isConnected;
  }

  // Take either line out, and the paths show what the user would see go wrong.
  session.on('entitlement', render);
  session.on('state', render);
  render();
  return editor;
}
