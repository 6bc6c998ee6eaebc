/** An event's type, with XState's own spelt out: `xstate.after.backoff.backingOff` is `after backoff`. */
export function eventName(type: string): string {
  if (type === '') return 'always';
  return type
    .replace(/^xstate\.after\.([^.]+)\..*/, 'after $1')
    .replace(/^xstate\.(done|error)\.(?:actor|state)\.(.*)/, '$2 $1');
}

/** Whether XState made up this id, such as `0.editor.saving`, for an invoked actor that was given none. */
export function isMadeUp(id: string): boolean {
  return /^\d+\./.test(id);
}

/** The same name for a reader, to whom a made-up id says nothing. */
export function eventLabel(type: string): string {
  const [, outcome = '', id = ''] = /^xstate\.(done|error)\.actor\.(.*)/.exec(type) ?? [];
  return isMadeUp(id) ? outcome : eventName(type);
}
