import type { IncomingMessage, ServerResponse } from 'node:http';
import type { PageFiles } from '../page-files.js';

const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

export function answer(response: ServerResponse, status: number, body: string, type = 'text/plain'): void {
  response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` }).end(body);
}

export function servePage(
  files: PageFiles,
  { method, url = '' }: IncomingMessage,
  response: ServerResponse,
): void {
  const [path = ''] = url.split('?');
  const file = Object.hasOwn(files, path) ? files[path] : undefined;
  if (!file) return answer(response, 404, 'The inspector is at /.\n');
  if (method === 'GET' || method === 'HEAD') return answer(response, 200, file.body, file.type);
  answer(response.setHeader('Allow', 'GET, HEAD'), 405, 'The inspector is read-only.\n');
}
