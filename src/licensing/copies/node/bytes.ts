import { builtin } from '../../../transport/node/builtin.js';

export async function sha256(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  return builtin('node:crypto').createHash('sha256').update(bytes).digest('hex');
}

export function toBase64(bytes: Uint8Array<ArrayBuffer>): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Buffer.from(text, 'base64');
}
