/** An event's type, with XState's own spelt out: `xstate.after.backoff.backingOff` is `after backoff`. */
export function eventName(type: string): string {
  if (type === '') return 'always';
  return type
    .replace(/^xstate\.after\.([^.]+)\..*/, 'after $1')
    .replace(/^xstate\.(done|error)\.(?:actor|state)\.(.*)/, '$2 $1');
}
