/** Keeps the process alive until `work` settles, where a session's sockets and timers do not. */
export function holding<Result>(
  hold: (() => () => void) | undefined,
  work: Promise<Result>,
): Promise<Result> {
  return hold ? work.finally(hold()) : work;
}
