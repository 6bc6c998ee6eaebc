// Never run. It is compiled against the packed package, as ESM, as CommonJS and for a browser.
import {
  assign,
  createActor,
  fromCallback,
  fromPromise,
  sendTo,
  setup,
  type ActorRefFrom,
  type EventObject,
} from 'xstate';
import {
  BlazeauthError,
  callEvent,
  createSession,
  createSessionMachine,
  isResultOf,
  openSession,
  selectEntitlement,
  selectState,
  sessionOf,
  type Entitlement,
  type EntitlementStatus,
  type License,
  type Session,
  type SessionMachine,
  type SessionNotice,
  type SessionState,
} from 'blazeauth-session';
import {
  connectLicensing,
  createLicensing,
  createLicensingMachine,
  describeLicensing,
  openLicensing,
  type ActivationInput,
  type Licensing,
  type LicensingActorInput,
  type LicensingHandle,
  type LicensingPort,
  type LicensingSnapshot,
  type LinkInput,
  type SaveEvent,
  type LockReason,
} from 'blazeauth-session/licensing';
import { sessionMachine, type LookupInput, type LookupOutput } from 'blazeauth-session/machines';
import { connectSocket } from 'blazeauth-session/socket';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** Compiles only for a value of exactly this type, which `any` is not. */
declare function is<Expected>(): <Actual>(
  value: Actual & (Same<Actual, Expected> extends true ? unknown : never),
) => void;

export async function promises(): Promise<void> {
  await using session = await openSession({ apiKey: 'key', clientId: 'pc', license: 'license' });
  is<Session>()(session);
  is<string>()(await session.getVariable('motd', { timeout: 1, signal: AbortSignal.abort() }));
  is<string | undefined>()(await session.getSessionValue('theme'));
  is<License>()(await session.getCurrentLicense());
  is<Date | null>()(session.entitlement.expiresAt);
  is<number>()((await session.getFileMetadata('a.bin')).size);
  is<number>()((await session.download('a.bin')).byteLength);
  session.on('entitlement', (entitlement) => is<Entitlement>()(entitlement));
  session.on('reconnected', ({ resumed }) => is<boolean>()(resumed));
  for await (const { type } of session.panelEvents()) is<number>()(type);
  await session.authorizeByCredentials({ email: 'a@example.com', password: 'password' });

  // @ts-expect-error A client id is required.
  await openSession({ apiKey: 'key' });
  // @ts-expect-error There are two dialects.
  createSession({ dialect: 'json' });
  // @ts-expect-error Packet numbers go under the names of operations.
  createSession({ packetTypes: { getVariables: 11 } });
  // @ts-expect-error A login or an email, not both.
  await session.authorizeByCredentials({ login: 'a', email: 'a@example.com', password: 'password' });
  // @ts-expect-error Session values are strings.
  await session.setSessionValue('count', 1);
  // @ts-expect-error There is no such event.
  session.on('close', () => {});
  // @ts-expect-error The entitlement cannot be written to.
  session.entitlement.levels.push('pro');
  // @ts-expect-error There is no such state.
  if (session.state === 'open') return;

  const socket = await connectSocket('ws://127.0.0.1');
  const message = await socket.read();
  if (message.kind === 'text') is<string>()(message.data);
  // @ts-expect-error Only a close has a code.
  void message.code;
}

export function errors(error: unknown): void {
  if (!(error instanceof BlazeauthError)) return;
  is<boolean>()(error.retryable);
  // @ts-expect-error There is no such code.
  if (error.code === 'timeout') return;
}

export function events(): void {
  const actor = createActor(createSessionMachine()).start();
  is<Session>()(sessionOf(actor));
  is<SessionState>()(selectState(actor.getSnapshot()));
  is<EntitlementStatus>()(selectEntitlement(actor.getSnapshot()).status);
  actor.send({ type: 'connect' });
  actor.send(callEvent('setSessionValue', ['theme', 'dark', { ttl: 60 }], { ref: 'save', timeout: 1 }));
  actor.on('session.reconnected', ({ resumed }) => is<boolean>()(resumed));
  actor.on('call.resolved', (notice) => {
    if (isResultOf(notice, 'getVariable')) is<string>()(notice.result.reveal());
    if (isResultOf(notice, 'getCurrentLicense')) is<License>()(notice.result.reveal());
  });
  actor.on('call.rejected', ({ error }) => is<string | undefined>()(error.statusName));
  actor.send(callEvent('logout'));
  actor.getSnapshot().matches({ linked: { connected: 'authorized' } });
  createActor(sessionMachine);

  // @ts-expect-error There is no such command.
  actor.send({ type: 'disconnect' });
  // @ts-expect-error Arguments must be sealed.
  actor.send({ type: 'call', operation: 'getVariable', args: ['motd'] });
  // @ts-expect-error A variable has a name.
  callEvent('getVariable', []);
  // @ts-expect-error Nor may its arguments be left out.
  callEvent('getVariable');
  // @ts-expect-error A download takes more than one request.
  callEvent('download', ['a.bin', 0]);
  // @ts-expect-error There is no such notice.
  actor.on('session.closed', () => {});
  // @ts-expect-error There is no such tag.
  actor.getSnapshot().hasTag('licensed');
  // @ts-expect-error There is no such state.
  actor.getSnapshot().matches('open');
}

export async function licensed(port: LicensingPort): Promise<LicensingHandle[]> {
  const opened = await openLicensing({ appName: 'my-app', apiKey: 'key', offlineFor: 1, proxy: 'env' });
  is<Licensing>()(opened);
  is<'checking' | 'signedOut' | 'active' | 'locked'>()(opened.status);
  is<LockReason | null>()(opened.getSnapshot().reason);
  const activated = await opened.activate({ email: 'a@b', password: 'c' }, { timeout: 1 });
  is<Required<LicensingSnapshot>>()(activated satisfies LicensingSnapshot);
  is<Session>()(await opened.session());
  is<string>()(describeLicensing(opened.getSnapshot()));

  // @ts-expect-error It needs an appName.
  createLicensing({ apiKey: 'key' });
  // @ts-expect-error There is no such event.
  opened.on('status', () => {});
  // @ts-expect-error No session crosses a bridge.
  connectLicensing(port).session();
  return [opened, connectLicensing(port)];
}

export function provided(machine: SessionMachine): void {
  machine.provide({
    actors: { lookup: fromPromise<LookupOutput, LookupInput>(async () => ({ endpoint: 'ws://a' })) },
  });
  // @ts-expect-error A lookup gives an endpoint.
  machine.provide({ actors: { lookup: fromPromise(async () => 42) } });
  // @ts-expect-error There is no such actor.
  machine.provide({ actors: { balancer: fromPromise(async () => 42) } });
}

// Exported, so that its declaration must be expressible from outside the package.
export const application = setup({
  types: { events: {} as SessionNotice, context: {} as { status: EntitlementStatus } },
  actors: { session: createSessionMachine() },
}).createMachine({
  context: { status: 'none' },
  invoke: { id: 'session', src: 'session', input: ({ self }) => ({ listener: self }) },
  entry: sendTo('session', { type: 'connect' }),
  on: { 'session.entitlement': { actions: assign({ status: ({ event }) => event.entitlement.status }) } },
});

export const licensing = createLicensing({ appName: 'my-app', apiKey: 'key' });
export const machine = createSessionMachine();
export const actor = createActor(machine);
export const facadeOf = (child: ActorRefFrom<SessionMachine>) => sessionOf(child);

export const withOwnActors = createLicensingMachine({ appName: 'app', apiKey: 'key' }).provide({
  actors: {
    store: fromCallback<SaveEvent, LicensingActorInput>(() => {}),
    ticker: fromCallback<EventObject, LicensingActorInput>(() => {}),
    session: fromCallback<{ type: 'hangUp' }, LinkInput>(() => {}),
    check: fromCallback<EventObject, LicensingActorInput>(() => {}),
    retry: fromCallback<EventObject, LicensingActorInput>(() => {}),
    activation: fromCallback<EventObject, ActivationInput>(() => {}),
  },
});
