// An application that stores its ticket, writes one value, reports, and then waits to be killed.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { openSession } from '../../src/index.js';

const [path, options, value] = process.argv.slice(2);
const ticket = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : null;
const session = await openSession({ ...JSON.parse(options), ticket });
const store = (latest: unknown) => writeFileSync(path, JSON.stringify(latest));
store(session.ticket);
session.on('ticket', store);

const found = await session.getSessionValue('writer');
await session.setSessionValue('writer', value);
process.send({ found: found ?? null, status: session.entitlement.status });
session.on('panel', ({ name }) => process.send(name));
process.on('disconnect', () => process.exit());
