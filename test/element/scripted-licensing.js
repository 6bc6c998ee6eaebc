/** A licensing whose snapshot the test sets, and whose calls stay open until the test settles them. */
export function scriptedLicensing(first = {}) {
  const blank = { reason: null, levels: [], expiresAt: null, confirmedAt: null, offlineUntil: null };
  const snapshotOf = (fields) => ({ status: 'checking', isOnline: false, ...blank, ...fields });
  const listeners = new Set();
  const calls = [];
  let snapshot = snapshotOf(first);
  const open = (method) => (proof, options) =>
    new Promise((resolve, reject) => calls.push({ method, proof, ...options, resolve, reject }));

  return {
    calls,
    listeners,
    starts: 0,
    set(fields) {
      snapshot = snapshotOf(fields);
      for (const listener of listeners) listener(snapshot);
    },
    get status() {
      return snapshot.status;
    },
    start() {
      this.starts++;
    },
    getSnapshot: () => snapshot,
    subscribe(listener) {
      listeners.add(listener);
      listener(snapshot);
      return () => listeners.delete(listener);
    },
    hasLevel: (level) => snapshot.status === 'active' && snapshot.levels.includes(level),
    activate: open('activate'),
    refresh: open('refresh'),
    signOut: open('signOut'),
  };
}

/** The same with the members that a hand-written handle may lack. */
export function fullScriptedLicensing(first) {
  const licensing = scriptedLicensing(first);
  for (const method of ['signUp', 'redeem', 'getVariable', 'getFile']) {
    licensing[method] = (proof, options) =>
      new Promise((resolve, reject) => licensing.calls.push({ method, proof, ...options, resolve, reject }));
  }
  return licensing;
}
