import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** The browser named by `CHROMIUM_PATH`, or the first on the PATH. */
export const chromiumPath =
  process.env.CHROMIUM_PATH ??
  NAMES.flatMap((name) => process.env.PATH!.split(delimiter).map((folder) => join(folder, name))).find(
    existsSync,
  );

/** A headless browser that can resolve no name, and so reaches nothing but loopback. It has its own fonts. */
export function launchChromium() {
  return chromium.launch({
    executablePath: chromiumPath,
    env: { ...process.env, FONTCONFIG_FILE: fileURLToPath(new URL('fonts.conf', import.meta.url)) },
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
    ],
  });
}
