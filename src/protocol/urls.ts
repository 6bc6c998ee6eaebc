/** The scheme of a URL with its colon, or undefined for text that is no URL. */
function schemeOf(url: string): string | undefined {
  try {
    return new URL(url).protocol;
  } catch {
    return undefined;
  }
}

/** Whether following `from` to `endpoint` would give up TLS. */
export function isDowngrade(from: string, endpoint: string): boolean {
  return ['https:', 'wss:'].includes(schemeOf(from) ?? '') && schemeOf(endpoint) !== 'wss:';
}

/** RFC 6455 forbids a fragment. */
export function isSocketUrl(url: string): boolean {
  return ['ws:', 'wss:'].includes(schemeOf(url) ?? '') && !/#./.test(url);
}

export function isHttpUrl(url: string): boolean {
  return ['http:', 'https:'].includes(schemeOf(url) ?? '');
}
