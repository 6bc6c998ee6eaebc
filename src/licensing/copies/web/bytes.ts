export { fromBase64, toBase64 } from '../../web/base64.js';

export async function sha256(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  // A page that is not served over HTTPS has no Web Crypto.
  const digest = crypto.subtle
    ? new Uint8Array(await crypto.subtle.digest('SHA-256', bytes))
    : (await import('@noble/hashes/sha2')).sha256(bytes);
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
