/** The folders of src/, from the top down. Each imports only from later rows, and from machines/. */
const LAYERS = [
  ['cli', 'testing', 'react', 'element'],
  ['licensing'],
  ['node', 'socket', 'inspector'],
  ['index.js'],
  ['session'],
  ['actors'],
  ['download'],
  ['calls'],
  ['protocol', 'transport', 'emulator'],
  ['base'],
];

/** These run in browsers as they are. */
const PORTABLE = ['react', 'element', 'socket', 'session', 'actors', 'download', 'calls', 'protocol', 'base'];

/** These know nothing of the charts. */
const CHARTLESS = LAYERS.slice(-2).flat();

/** Refuses imports of these top-level names, from any depth. */
const refuse = (names, message) => ({ regex: `^(\\.\\./)+(${names.join('|')})(/|$)`, message });

const restrict = (files, patterns) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

function rulesOf(folder, row) {
  const notBelow = LAYERS.slice(0, row + 1).flat();
  const patterns = [
    refuse(
      notBelow.filter((name) => name !== folder),
      `src/${folder} imports only from the layers below it. See docs/architecture.md.`,
    ),
  ];
  if (CHARTLESS.includes(folder)) patterns.push(refuse(['machines'], `src/${folder} knows no chart.`));
  if (!LAYERS[0].includes(folder) && folder !== 'emulator') {
    patterns.push(refuse(['emulator'], 'Only the command and the test helpers load the emulator.'));
  }
  if (PORTABLE.includes(folder))
    patterns.push({ regex: '^node:', message: `src/${folder} runs in browsers.` });
  return restrict(`src/${folder}/**`, patterns);
}

export default {
  plugins: ['typescript', 'unicorn', 'oxc', 'import'],
  categories: { correctness: 'error' },
  rules: {
    eqeqeq: ['error', 'smart'],
    'import/no-cycle': ['error', { ignoreTypes: false }],
    'typescript/no-explicit-any': 'error',
  },
  overrides: [
    {
      files: ['machines/**', 'src/**'],
      rules: {
        'no-console': 'error',
        'typescript/explicit-module-boundary-types': 'error',
        'no-restricted-properties': [
          'error',
          {
            property: 'throwIfAborted',
            message: "Jest 29's jsdom lacks it. Use src/base/throw-if-aborted.ts.",
          },
        ],
      },
    },
    restrict('machines/**', [
      {
        group: ['**', '!./**', '!../**', '!xstate'],
        message: 'A chart imports only xstate and other charts.',
      },
      refuse(['src'], 'A chart imports nothing from src.'),
    ]),
    ...LAYERS.flatMap((folders, row) => folders.map((folder) => rulesOf(folder, row))),
  ],
};
