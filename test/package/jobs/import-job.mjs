// Loads one entry point on a machine with no home folder, and prints whatever that did beyond defining things.
import { createHook } from 'node:async_hooks';
import fs from 'node:fs';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import os from 'node:os';

const [way, specifier] = process.argv.slice(2);
const deeds = [];

function watch(object, names, isLoading = () => false) {
  for (const name of names) {
    const real = object[name];
    object[name] = Object.assign(function (...args) {
      if (!isLoading(String(args[0]))) deeds.push(`${name}(${String(args[0] ?? '')})`);
      return real.apply(this, args);
    }, real);
  }
}

os.homedir = os.userInfo = () => {
  throw new Error('There is no home folder');
};
const isCode = (path) => /\.[cm]?js$/.test(path);
const verbs = ['open', 'readFile', 'readdir', 'stat', 'writeFile', 'mkdir'];
watch(os, ['homedir', 'userInfo']);
watch(fs, [...verbs, ...verbs.map((verb) => `${verb}Sync`), 'existsSync'], isCode);
watch(fs.promises, verbs, isCode);
watch(process, ['on', 'once', 'emitWarning']);
watch(console, ['log', 'info', 'warn', 'error']);
syncBuiltinESMExports();

const shared = {
  globalThis,
  env: process.env,
  Symbol,
  ...Object.fromEntries([Object, Array, Error, Promise].map((kind) => [kind.name, kind.prototype])),
};
// Node's own `fetch` marks the global object when node:http first loads it.
const keys = () =>
  Object.entries(shared).flatMap(([name, object]) =>
    Reflect.ownKeys(object)
      .map((key) => `${name}.${String(key)}`)
      .filter((key) => !key.includes('undici')),
  );
const before = keys();

const hook = createHook({
  init: (_id, type) =>
    /Timeout|Immediate|TCP|UDP|GETADDR|PROCESS|SIGNAL|MESSAGEPORT|WORKER/.test(type) && deeds.push(type),
}).enable();
await (way === 'import' ? import(specifier) : createRequire(import.meta.url)(specifier));
hook.disable();

deeds.push(...keys().filter((key) => !before.includes(key)));
fs.writeSync(1, JSON.stringify(deeds));
