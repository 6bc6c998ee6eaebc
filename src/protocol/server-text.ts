// A close reason is at most 123 bytes, and no honest balancer message is much longer.
const MAX_QUOTED = 200;

/** Quotes a server's text for a message: short, on one line, and with nothing that a terminal would obey. */
export function quote(text: string): string {
  return `"${text.slice(0, MAX_QUOTED).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, '\uFFFD')}"`;
}
