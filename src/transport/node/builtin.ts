import Module from 'node:module';

interface Builtins {
  'node:crypto': typeof import('node:crypto');
  'node:dns': typeof import('node:dns');
  'node:fs': typeof import('node:fs');
  'node:http': typeof import('node:http');
  'node:https': typeof import('node:https');
  'node:tls': typeof import('node:tls');
  'node:zlib': typeof import('node:zlib');
}

/**
 * Loads one of Node's own modules when it is needed. A static import would slow every start, because it runs the
 * module's lazy getters (all of `fetch`, every root certificate). A single executable cannot run a dynamic one.
 */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return (process.getBuiltinModule ?? Module.createRequire(process.execPath))(name) as Builtins[Name];
}
