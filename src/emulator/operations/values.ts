import * as v from 'valibot';
import { handler, ok, unsignedInteger } from './handler.js';

const mostEntries = 64;
const mostBytes = 16_384;
const defaultTtl = 72 * 3600;
// The envelope has statuses for a name or key that is too long, but publishes no figure.
const longestName = 256;

export const getVariable = handler(
  { name: v.string() },
  ({ name }, { service: { wire, catalog }, session }) => {
    if (wire.isFlat && name.length < 3) return 'VariableInvalidName';
    if (!wire.isFlat && name.length > longestName) return 'VariableNameTooLong';
    const variable = catalog.variables.get(name);
    if (!variable) return 'VariableNotFound';
    if (variable.protected && !session.holder) return 'NotAuthorized';
    if (variable.paused) return wire.isFlat ? 'VariableNotFound' : 'VariablePaused';
    return ok({ content: variable.content });
  },
);

export const setSessionValue = handler(
  { key: v.string(), value: v.string(), ttl: unsignedInteger },
  ({ key, value, ttl }, { service, session }) => {
    const bytes = Buffer.byteLength(value);
    if (service.wire.isFlat) {
      const used = session.values.usageWithout(key);
      if (used.entries >= mostEntries) return 'StoreOutOfEntries';
      if (used.bytes + bytes > mostBytes) return 'StoreOutOfMemory';
    } else {
      if (key.length > longestName) return 'StoreKeyTooLong';
      if (bytes > mostBytes) return 'StoreValueTooLong';
    }
    session.values.set(key, value, (ttl || defaultTtl) * 1000);
    return 'Ok';
  },
);

export const getSessionValue = handler({ key: v.string() }, ({ key }, { session }) => {
  const value = session.values.get(key);
  return value === undefined ? 'StoreValueNotFound' : ok({ value });
});

export const deleteSessionValue = handler({ key: v.string() }, ({ key }, { session }) =>
  session.values.delete(key) ? 'Ok' : 'StoreValueNotFound',
);
