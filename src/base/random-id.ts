/** Unique enough to tell users, tabs and processes apart. It is no secret, and Node starts faster without `crypto`. */
export function randomId(): string {
  const part = (): string => Math.random().toString(36).slice(2, 12).padEnd(10, '0');
  return part() + part();
}
