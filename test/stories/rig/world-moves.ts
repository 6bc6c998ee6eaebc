import { credentialsOf, keyOf, MONTH } from './users.js';

const operationsOf = ({ setting: { users } }) => ({
  authorization: users === 'licenses' ? 'authorizeByLicense' : 'authorizeByCredentials',
  question: users === 'licenses' ? 'getCurrentLicense' : 'getCurrentAccount',
  logout: 'logout',
  initialize: 'initialize',
});

/** One move for each entry of `table`. */
export function each(table, make) {
  return Object.fromEntries(
    Object.entries(table).flatMap(([name, value]) => Object.entries(make(name, value))),
  );
}

/** The panel throws for a name that it no longer knows. */
function onLicense(action, ...rest) {
  return ({ service, panel }, user) =>
    service.catalog.licenses.has(keyOf(user)) && panel[action](keyOf(user), ...rest);
}

function onUser(action) {
  return (world, user) => {
    const { login } = credentialsOf(user);
    if (action === 'blacklist') world.ledger.wasCleared.add(user);
    if (world.setting.users === 'licenses') onLicense(`${action}License`)(world, user);
    else if (world.service.catalog.accounts.has(login)) world.panel[`${action}Account`](login);
  };
}

const VENDOR = {
  pauses: onLicense('pauseLicense'),
  unpauses: onLicense('unpauseLicense'),
  blacklists: onUser('blacklist'),
  unblacklists: onUser('unblacklist'),
  deletes: onUser('delete'),
  expires: onLicense('expireLicense'),
  extends: onLicense('extendLicense', MONTH),
};

/** Puts a user back in good standing, unless they were deleted. */
export function restore(world, user) {
  const { paused, revoked, until } = world.ledger.truthOf(user);
  if (paused || until === -Infinity) VENDOR.unpauses(world, user);
  if (revoked) VENDOR.unblacklists(world, user);
  VENDOR.extends(world, user);
}

const dismissal = (action) => (world) => {
  world.isDismissed = true;
  world.wasDisconnected ||= action === 'disconnect';
  world.panel[action]();
};

export const vendorMoves = {
  ...each(VENDOR, (verb, act) => ({ [`the vendor ${verb} A`]: (world) => act(world, 'A') })),
  'the vendor pauses B': (world) => VENDOR.pauses(world, 'B'),
  'the vendor blacklists B': (world) => VENDOR.blacklists(world, 'B'),
  'the vendor reinitializes A': (world) => {
    if (world.setting.users !== 'licenses') return;
    world.ledger.wasCleared.add('A');
    onLicense('reinitializeLicense')(world, 'A');
  },
  'the vendor resets the client id of A': (world) => onLicense('resetClientId')(world, 'A'),
  'the vendor sets a new version': ({ panel }) => panel.setVersion('2.0'),
  'the vendor disconnects everyone': dismissal('disconnect'),
  'the vendor pauses the application': dismissal('pauseApp'),
  'the vendor unpauses the application': ({ panel }) => panel.unpauseApp(),
};

const vendorAmbushes = each(VENDOR, (verb, act) =>
  each({ authorization: 0, question: 0 }, (name) => ({
    [`as soon as the next ${name} has run, the vendor ${verb} A`]: (world) =>
      world.ambushes.push({ operation: operationsOf(world)[name], act: () => act(world, 'A') }),
  })),
);

/** Closes each session with a secret that this application told it, and which its frames could therefore echo. */
function closeWithEcho({ service, emulator, faults, sent }, pick) {
  const { apiKey } = service.catalog;
  const isOurs = (secret) => secret && sent.some(({ text }) => text.includes(secret));
  for (const { connection, number } of service.sessions) {
    if (!connection?.isOpen) continue;
    const told = emulator.filter({ kind: 'packet', session: number }).map(({ fields }) => fields);
    const proofs = told.map((fields) => fields.password ?? fields.license).filter(isOurs);
    const reason = `no ${proofs.at(pick) ?? ''} for ${isOurs(apiKey) ? apiKey : ''}`;
    faults.close(4000, reason, { connection: connection.number });
  }
}

export const ambushMoves = {
  ...vendorAmbushes,
  'as soon as the next authorization has run, the server closes, echoing its secret': (world) =>
    world.ambushes.push({
      operation: operationsOf(world).authorization,
      act: () => closeWithEcho(world, -1),
    }),
};

export const linkMoves = {
  'the link breaks': ({ faults }) => faults.drop(),
  'the link goes silent': ({ faults, ledger, clock }) => {
    faults.stall();
    for (const link of ledger.links.values()) link.silentSince ??= clock.now();
  },
  'the server closes the session': ({ faults }) => faults.close(4000),
  'the server closes for the rate limit': (world) => {
    world.wasBlocked = true;
    world.faults.close(4201, 'rate limited, 20 seconds left');
  },
  'the server forgets the session': ({ faults }) => faults.forgetSessions(),
  'the server closes, echoing the first secret': (world) => closeWithEcho(world, 0),
  'the server closes, echoing the last secret': (world) => closeWithEcho(world, -1),
  'the service goes down': ({ faults }) => {
    faults.refuseHandshakes(503);
    faults.drop();
  },
  'the next resumption fails': ({ faults }) => faults.failResumptions({ times: 1 }),
  'the next lookup fails': ({ faults }) => faults.failLookups(100, { times: 1 }),
};

// None of these is a verdict on the user.
const NO_VERDICTS = {
  'a server fault': 'InternalServerError',
  'the rate limit': 'RateLimited',
  'a full quota': 'AppSessionsQuotaExceeded',
  'status 601': 601,
  'no status': 0,
  'an unknown status': 999,
};

export const replyMoves = {
  ...each({ authorization: 0, question: 0, logout: 0, initialize: 0 }, (name) => {
    const on = (act) => (world) => act(world.faults, operationsOf(world)[name]);
    return {
      [`the reply to each ${name} is held`]: on((faults, operation) => faults.hold(operation)),
      [`the reply to each ${name} takes 3 s`]: on((faults, operation) => faults.delay(3_000, operation)),
      [`the next ${name} is ignored`]: on((faults, operation) => faults.ignoreNext(operation)),
      [`the link breaks before the next ${name} runs`]: on((faults, operation) =>
        faults.dropNext(operation, { when: 'before' }),
      ),
      [`the link breaks after the next ${name} has run`]: on((faults, operation) =>
        faults.dropNext(operation),
      ),
      [`the next ${name} gets a server fault`]: on((faults, operation) =>
        faults.failNext(operation, 'InternalServerError'),
      ),
    };
  }),
  ...each(NO_VERDICTS, (name, status) => ({
    [`the next authorization gets ${name}`]: (world) =>
      world.faults.failNext(operationsOf(world).authorization, status),
    [`every question gets ${name}`]: (world) =>
      world.faults.failNext(operationsOf(world).question, status, { times: Infinity }),
  })),
};

async function passUntilExpiry(world, early) {
  const left = world.ledger.truthOf('A').until - world.clock.now() - early;
  if (left > 0 && left < 200_000) await world.pass(left);
}

export const timeMoves = {
  ...each(
    { '1 s': 1_000, '5 s': 5_000, '16 s': 16_000, '45 s': 45_000, '3 min': 180_000 },
    (name, duration) => ({
      [`${name} pass`]: (world) => world.pass(duration),
    }),
  ),
  "time passes until A's last second": (world) => passUntilExpiry(world, 500),
  "time passes until A's last 12 s": (world) => passUntilExpiry(world, 12_000),
};

export const worldMoves = {
  ...vendorMoves,
  ...ambushMoves,
  ...linkMoves,
  ...replyMoves,
  ...timeMoves,
  'every fault ends': (world) => world.mend(),
  'the link breaks 33 times': async (world) => {
    for (let count = 0; count < 33; count++) {
      world.faults.drop();
      await world.settle();
      await world.pass(31_000, () => world.emulator.openConnections > 0);
    }
  },
};
