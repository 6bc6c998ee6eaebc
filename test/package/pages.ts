import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './manifest.js';

const FENCE = /^( *)```(\w*)(.*)\n([^]*?)^\1```$/gm;

/** What a sample may import beside the package and its dependencies. */
export const SAMPLE_PACKAGES = [
  '@types/node',
  '@types/react',
  'react-dom',
  '@types/react-dom',
  '@xstate/react',
  '@statelyai/inspect',
  'uvu',
];

export const read = (file: string) => readFileSync(join(root, file), 'utf8');
export const proseOf = (page: string) => read(page).replace(FENCE, '');

export const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md'),
);

/** The manual's code blocks in these languages. One whose fence says `compile-only` cannot run in Node alone. */
export function samplesIn(...languages: string[]) {
  return pages.flatMap((page) => {
    const text = read(page);
    return [...text.matchAll(FENCE)]
      .filter(([, , language]) => languages.includes(language))
      .map(({ 2: language, 3: remark, 4: code, index }) => {
        const line = text.slice(0, index).split('\n').length;
        return {
          place: `${page}:${line}`,
          page,
          line,
          language,
          code,
          canRun: !remark.includes('compile-only'),
        };
      });
  });
}
