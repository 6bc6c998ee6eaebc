import * as v from 'valibot';
import { appDeleted, appPaused, clientBlacklisted } from '../wire/closures.js';
import type { ServerSession } from '../server/server-session.js';
import { badBody, handler, isQuotaFull, ok } from './handler.js';

const apiKeyLength = 21;

function countOnline(sessions: Iterable<ServerSession>): number {
  let count = 0;
  for (const { connection, clientId } of sessions) if (connection?.isOpen && clientId !== undefined) count++;
  return count;
}

export const ping = handler({}, () => ({ fields: {} }));

export const initialize = handler(
  {
    client_id: v.string(),
    websocket_api_key: v.optional(v.string()),
    socket_api_key: v.optional(v.string()),
  },
  (body, { service, session }) => {
    const { wire, catalog } = service;
    const { app } = catalog;
    const apiKey = wire.isFlat ? body.websocket_api_key : body.socket_api_key;
    if (apiKey === undefined) return badBody;
    if (session.clientId !== undefined) return 'AlreadyInitialized';
    if (apiKey !== catalog.apiKey) {
      if (++session.failedKeyLookups > 3)
        return { close: { code: 4205, reason: 'failed to initialize session' } };
      return wire.isFlat && apiKey.length === apiKeyLength ? 'AppNotFound' : 'InvalidAPIKey';
    }
    session.failedKeyLookups = 0;
    if (wire.isFlat && body.client_id.length < 4) return 'ClientIDTooShort';
    if (body.client_id.length > 64) return 'ClientIDTooLong';
    if (app.deleted) return wire.isFlat ? 'AppNotFound' : { close: appDeleted };
    if (app.paused) return wire.isFlat ? 'AppPaused' : { close: appPaused };
    if (catalog.blacklistedClients.has(body.client_id)) {
      return { status: 'ClientIDBlacklisted', close: clientBlacklisted };
    }
    if (isQuotaFull(service)) return 'AppSessionsQuotaExceeded';
    session.initialize(body.client_id);
    return ok({ app_name: app.name, app_version: app.version });
  },
);

export const logout = handler({}, (_body, { session }) => {
  if (!session.holder) return 'NotAuthorized';
  session.authorize(undefined);
  return 'Ok';
});

export const blacklist = handler(
  { comment: v.nullish(v.string()) },
  (_body, { service: { catalog }, session }) => {
    if (catalog.blacklistedClients.size >= catalog.app.maxBlacklists) return 'AppBlacklistsQuotaExceeded';
    if (session.clientId !== undefined) catalog.blacklistedClients.add(session.clientId);
    return { status: 'Ok', close: { code: 4203, reason: 'session was blacklisted' } };
  },
);

export const getOnlineUsersCount = handler({}, (_body, { service: { sessions } }) =>
  ok({ online_users_count: countOnline(sessions) }),
);

export const setPanelEventsSubscription = handler(
  { subscribed: v.optional(v.boolean()) },
  ({ subscribed }, { service, session }) => {
    if (!service.wire.isFlat) return {};
    if (subscribed === undefined) return badBody;
    session.subscribed = subscribed;
    return 'Ok';
  },
);
