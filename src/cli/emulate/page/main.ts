import type { PanelView } from '../panel-messages.js';
import { connect } from './connection.js';
import { find, refocus, setText } from './dom.js';
import { showApp } from './show-app.js';
import { createListings } from './show-listings.js';
import { createRequests } from './show-requests.js';

const DELETED =
  'The application is deleted, so no client can connect. Restart the emulator to bring it back.';
const STOPPED =
  'The emulator has stopped, so this is its last known state. Start it on the same --panel-port, or open its new address.';

const showListings = createListings();
const showRequests = createRequests();
let view: PanelView | undefined;

function showStatus(isLive: boolean, alert: string): void {
  setText(find('#link'), isLive ? 'Live' : 'Stopped');
  find('#link').className = `badge ${isLive ? 'good' : 'bad'}`;
  setText(find('#alert'), alert);
}

function show(changes: Partial<PanelView>): void {
  view = { ...view, ...changes } as PanelView;
  const focused = document.activeElement;
  if (changes.app) showApp(changes.app);
  showListings(view);
  showRequests(view.requests);
  showStatus(true, view.app.saveFailure ?? (view.app.isDeleted ? DELETED : ''));
  find('main').hidden = false;
  if (focused !== document.activeElement) refocus(focused);
}

connect(show, () => showStatus(false, STOPPED));
