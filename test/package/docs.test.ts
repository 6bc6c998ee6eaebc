import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';
import { createConsumer, typeErrors } from './consumer.js';
import { root } from './manifest.js';
import { SAMPLE_PACKAGES, pages, proseOf, read, samplesIn } from './pages.js';

const test = suiteOf('the manual', 300_000);

const GLOBALS = `
  declare const session: import('blazeauth-session').Session;
  declare const licensing: import('blazeauth-session/licensing').Licensing;
  declare const apiKey: string, clientId: string, license: string;
  declare function askForKey(): Promise<string>;`;

/** The anchors that GitHub makes of a page's headings. */
function anchorsOf(page: string) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function relativeLinksOf(page: string) {
  const links = proseOf(page)
    .replace(/`[^`\n]*`/g, '')
    .matchAll(/\]\(([^)\s]+)[^)]*\)|\b(?:src|href)="([^"]+)"|^\[[^\]]+\]: (\S+)/gm);
  return [...links].map((match) => match[1] ?? match[2] ?? match[3]).filter((link) => !/^[a-z]+:/.test(link));
}

function resolves(page: string, link: string) {
  const [path, anchor] = decodeURI(link).split('#');
  const target = path ? join(dirname(page), path) : page;
  if (!existsSync(join(root, target))) return false;
  return !anchor || !target.endsWith('.md') || anchorsOf(target).includes(anchor);
}

test('every TypeScript sample compiles by itself against the packed package', async () => {
  const project = await createConsumer(SAMPLE_PACKAGES);
  // Each is padded, so that the compiler's line numbers are the page's.
  const samples = samplesIn('ts', 'tsx').map(({ page, line, language, code }) => ({
    file: `${page}.${line}.${language}`,
    code: `${'\n'.repeat(line)}${code}\nexport {};`,
  }));
  project.write('globals.d.ts', GLOBALS);
  for (const { file, code } of samples) project.write(file, code);
  const files = ['globals.d.ts', ...samples.map(({ file }) => file)];
  const options = {
    types: ['node'],
    lib: ['ES2023', 'DOM', 'DOM.Iterable', 'DOM.AsyncIterable'],
    jsx: 'react-jsx',
    skipLibCheck: true,
  };
  assert.ok(samples.length > 0);
  assert.equal(await typeErrors(project, files, options), []);
  console.log(`REPORT: ${samples.length} samples on ${pages.length} pages compile`);
});

test('no sample, in the manual or in a doc comment, declares with using, which Node 20 cannot parse', () => {
  const sources = ['src', 'machines'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((file) => `${folder}/${file}`),
  );
  const files = [...pages, ...sources.filter((file) => file.endsWith('.ts'))];
  assert.equal(
    files.filter((file) => /^[ *]*(await )?using \w+ =/m.test(read(file))),
    [],
  );
});

test('every relative link leads to a file, and to a heading if it names one', () => {
  const links = pages.flatMap((page) => relativeLinksOf(page).map((link) => ({ page, link })));
  assert.ok(links.length > 0);
  assert.equal(
    links.filter(({ page, link }) => !resolves(page, link)).map(({ page, link }) => `${page}: ${link}`),
    [],
  );
});

test.run();
