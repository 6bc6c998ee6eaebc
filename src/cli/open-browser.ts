import { spawn } from 'node:child_process';

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };

/** Tries to show a page. The URL has been printed, so a failure needs no report. `BROWSER=none` opts out. */
export function openBrowser(url: string): void {
  const opener = process.env['BROWSER'] || (OPENERS[process.platform] ?? 'xdg-open');
  if (opener === 'none') return;
  // Detached, or Ctrl-C would close the browser too.
  spawn(opener, [url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}
