// A browser unpacks a compressed answer itself, and hides most headers of another origin.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { defer, suiteOf } from '../support/harness.js';
import { reportMissing } from '../support/requirement.js';
import {
  IDENTITY,
  LICENSE,
  acceptsLicenses,
  answers,
  initializes,
  startScriptedServer,
  subscribes,
} from '../support/scripted-server.js';
import { presigned, startFileHost, type Answer } from './scripted-files.js';
import { NAME } from './ways.js';

const test = suiteOf("a file host's answers, in a browser", 120_000);

const TEXT = Array.from({ length: 1_000 }, (_, index) => index).join();
const PACKED = gzipSync(TEXT);
const CORS = { 'Access-Control-Allow-Origin': '*' };
let browser, bundle: string;

test.before(async () => {
  const resolveDir = fileURLToPath(new URL('../..', import.meta.url));
  const stdin = { contents: "export { openSession } from 'blazeauth-session';", resolveDir };
  const { outputFiles } = await build({ stdin, bundle: true, globalName: 'client', write: false });
  bundle = outputFiles[0]!.text;
  browser = await launchChromium();
});
test.after(() => browser?.close());

const sends =
  (status: number, body: Uint8Array | string, headers = {}): Answer =>
  (response) =>
    response.writeHead(status, { ...CORS, 'Content-Length': body.length, ...headers }).end(body);

/** The text of the file, or the message of the failure. */
async function download(file: Uint8Array | string, hasChecksum: boolean, ...script: Answer[]) {
  const host = await startFileHost(...script);
  const reply = presigned(host.url(), file).replace(/,"file_checksum.*/, hasChecksum ? '$&' : '');
  const server = await startScriptedServer(
    'flat',
    initializes,
    acceptsLicenses,
    subscribes,
    answers({ flat: 7 }, reply),
  );
  const page = await browser.newPage();
  defer(() => page.close());
  await page.goto((await startFileHost((response) => response.end())).origin);
  await page.addScriptTag({ content: bundle });
  const options = { ...IDENTITY, license: LICENSE, endpoint: server.endpoint };
  return page.evaluate(`client.openSession(${JSON.stringify(options)})
    .then((session) => session.download('${NAME}', { allowUnverified: true }))
    .then((bytes) => new TextDecoder().decode(bytes), (error) => error.message)`);
}

test('a file that the host compressed arrives whole', async () => {
  assert.is(await download(TEXT, true, sends(200, PACKED, { 'Content-Encoding': 'gzip' })), TEXT);
});

test('an archive that is stored with Content-Encoding fails with an error that names the header', async () => {
  assert.match(
    await download(PACKED, true, sends(200, PACKED, { 'Content-Encoding': 'gzip' })),
    /Content-Encoding: gzip/,
  );
});

test('an error page is not spliced into a file without a checksum', async () => {
  assert.is(await download(TEXT, false, sends(200, '<h1>Try later</h1>'), sends(200, TEXT)), TEXT);
});

test('a broken transfer goes on though Content-Range is hidden', async () => {
  const breaks: Answer = (response) =>
    response
      .writeHead(200, { ...CORS, 'Content-Length': TEXT.length })
      .write(TEXT.slice(0, 100), () => response.socket!.end());
  const goesOn: Answer = (response, request) =>
    (request.headers.range ? sends(206, TEXT.slice(100)) : sends(200, TEXT))(response, request);
  assert.is(await download(TEXT, true, breaks, goesOn), TEXT);
});

if (chromiumPath) test.run();
else reportMissing('Chromium');
