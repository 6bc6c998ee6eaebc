// Compiles the JSX and runs the test, as Vitest or Jest would. Name a bug to plant it first:
//   npm run example:test -- no-listener
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** Each replaces one piece of editor.jsx. */
const BUGS = {
  // It looks at the license when it starts and after the user's own actions, and hears of nothing else.
  'no-listener': [
    'const license = useLicensing();',
    `const live = useLicensing();
    const [seen, see] = useState(live);
    if (seen.status === 'checking' && live.status !== 'checking') see(live);
    const license = {
      ...seen,
      hasLevel: (level) => seen.levels.includes(level),
      activate: (key) => live.activate(key).then(see),
      signOut: () => live.signOut().then(see),
    };`,
  ],
  // It keeps the first yes for as long as the user stays signed in.
  'cached-answer': [
    "const canExport = license.hasLevel('pro');",
    `const [canExport, remember] = useState(false);
    if (!canExport && license.hasLevel('pro')) remember(true);
    if (canExport && license.status === 'signedOut') remember(false);`,
  ],
  // An expired user gets no form for a new key.
  'no-way-out': [
    "license.status !== 'active' &&",
    "license.status !== 'active' && license.reason !== 'expired' &&",
  ],
  // After an expiry it wants a key or a restart, and so misses a renewal.
  'no-renewal': [
    'const license = useLicensing();',
    `const live = useLicensing();
    const [expiry, setExpiry] = useState(null);
    if (!expiry && live.reason === 'expired') setExpiry({ ...live, hasLevel: () => false });
    const andClear = (call) => (key) => call(key).then(() => setExpiry(null));
    const license = { ...(expiry ?? live), activate: andClear(live.activate), signOut: andClear(live.signOut) };`,
  ],
};

const bug = process.argv[2];
if (bug !== undefined && !Object.hasOwn(BUGS, bug)) {
  console.error(`The bugs are: ${Object.keys(BUGS).join(', ')}.`);
  process.exit(2);
}

function plant({ path }) {
  const source = readFileSync(path, 'utf8');
  const [right, wrong] = BUGS[bug];
  if (!source.includes(right)) throw new Error(`editor.jsx no longer has this: ${right}`);
  return { contents: source.replace(right, wrong), loader: 'jsx' };
}

const cwd = fileURLToPath(new URL('.', import.meta.url));
const { outputFiles } = await build({
  absWorkingDir: cwd,
  entryPoints: ['editor.test.jsx'],
  bundle: true,
  packages: 'external',
  format: 'esm',
  jsx: 'automatic',
  write: false,
  plugins: bug ? [{ name: bug, setup: ({ onLoad }) => onLoad({ filter: /editor\.jsx$/ }, plant) }] : [],
});
const options = { cwd, input: outputFiles[0].text, stdio: ['pipe', 'inherit', 'inherit'] };
process.exitCode = spawnSync(process.execPath, ['--input-type=module'], options).status ?? 1;
