// Where the bytes of the browser's bundle come from, by a source map of the same build.
import { mkdtemp, rm } from 'node:fs/promises';
import { SourceMap } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { rollup } from 'rollup';
import { browserBuild } from '../rollup.config.mjs';
import { bundleForBrowser, gzippedSize } from './browser-size.mjs';

/** Three words in a row, which minified code has only in its messages and descriptions. */
const PROSE = /\b(?!(?:return|throw|else|new|async|typeof|await|let|const)\b)[\w']+(?:[,.;:]? [\w']+){2,}/g;

/** What is left after the last of these is XState. */
const PARTS = {
  valibot: /\/valibot\//,
  "json-bigint's parser": /\/json-bigint\//,
  'the facade and the options': /\/src\/(base|session)\//,
  'the actors': /\/src\/actors\//,
  'the calls': /\/src\/calls\//,
  'the protocol and the transport': /\/src\/(protocol|transport)\//,
  'the charts': /\/machines\//,
};

async function bundleWithMaps() {
  const dir = await mkdtemp(join(tmpdir(), 'blazeauth-size-'));
  try {
    await (await rollup(browserBuild)).write({ ...browserBuild.output, dir, sourcemap: true });
    return await bundleForBrowser({ [join(dir, 'index.js')]: 'openSession' });
  } finally {
    await rm(dir, { recursive: true });
  }
}

function tokensOf({ text, map }) {
  const sources = new SourceMap(JSON.parse(map));
  return text.split('\n').flatMap((line, row) =>
    [...line.matchAll(/\w+|\W/g)].map(({ 0: token, index }) => ({
      token,
      source: sources.findEntry(row, index).originalSource ?? '',
    })),
  );
}

/** Takes one part after another out of the bundle, and gives the gzipped bytes that are left after each. */
export async function sizeWithout() {
  let files = (await bundleWithMaps()).upFront.map(tokensOf);
  const textOf = (tokens) => tokens.map(({ token }) => token).join('');
  const measure = () => gzippedSize(files.map((tokens) => ({ text: textOf(tokens).replace(PROSE, '') })));
  const left = { 'every message and description': measure() };
  for (const [part, pattern] of Object.entries(PARTS)) {
    files = files.map((tokens) => tokens.filter(({ source }) => !pattern.test(source)));
    left[part] = measure();
  }
  return left;
}
