// Hands the package to the tests' page functions.
import * as blazeauth from 'blazeauth-session';

Object.assign(globalThis, blazeauth, {
  nextEvent: (session, name) => new Promise((resolve) => session.on(name, resolve)),

  codeOf: (promise) =>
    promise.then(
      () => 'resolved',
      (error) => error.code,
    ),

  async sha256(bytes) {
    const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
    return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
  },
});
